"""A display's title agrees with what it shows."""

import re

import desktop_des
from desktop_des.model.records import Output
from tests.samples.support import sample


def test_the_job_shop_s_displays_show_the_groups_that_they_name():
    model = sample("job_shop")
    groups = {re.fullmatch(r"At group (\d)", d.label)[1]: d.value for d in model.displays}
    shown = [Output(name=f"shown_{n}", value=f"mean({value})") for n, value in groups.items()]
    outputs = desktop_des.run(model.replace(outputs=(*model.outputs, *shown))).outputs
    assert list(groups) == ["1", "2", "4"]
    assert [outputs[f"shown_{n}"] for n in groups] == [outputs[f"mean_queue_{n}"] for n in groups]
