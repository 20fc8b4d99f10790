"""Many sampled voyages, turned into emission factors with their uncertainty."""

from tankersim.inventory.study.loading import load_study, make_study
from tankersim.inventory.study.model import Study
from tankersim.inventory.study.run import StudyResult, run_study

__all__ = ["Study", "StudyResult", "load_study", "make_study", "run_study"]
