"""The tests here print what they measure; `pytest tests/verification -rP` shows it."""

import sys
from pathlib import Path

_HERE = Path(__file__).parent
# For `exact_slab`, and for the package that scripts/reproduce_hu2020 is made of.
sys.path += [str(_HERE), str(_HERE.parent.parent / "scripts")]
