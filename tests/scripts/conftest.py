import sys
from pathlib import Path

# The scripts import each other as Python finds them when one is run. They go last on the path so
# that scripts/test.py cannot hide the standard library's package of that name.
sys.path.append(str(Path(__file__).parents[2] / "scripts"))
