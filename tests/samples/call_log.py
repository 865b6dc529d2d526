"""Makes the call centre's synthetic log: `python tests/samples/call_log.py`."""

from datetime import datetime, timedelta

import numpy as np

from desktop_des.support.bundled import SAMPLES

PATH = SAMPLES / "call_centre_synthetic.csv"
CALLS_AN_HOUR = [12, 30, 45, 36, 24, 27, 39, 33, 21, 9]
MU, SIGMA = 1.6, 0.6
DAYS = 3


def text():
    random = np.random.RandomState(1)  # whose numbers NumPy promises never to change
    rows = ["Synthetic data: made by a random number generator. No real calls.", "arrived,talk"]
    for day in range(DAYS):
        for hour, mean in enumerate(CALLS_AN_HOUR):
            for second in sorted(random.uniform(0, 3600, random.poisson(mean))):
                arrived = datetime(2024, 1, 15 + day, 8 + hour) + timedelta(seconds=int(second))
                rows.append(f"{arrived},{random.lognormal(MU, SIGMA):.2f}")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    PATH.write_text(text(), "utf-8", newline="\n")
