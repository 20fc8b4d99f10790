"""Storage tanks ashore: AP-42 section 7.1, flashing, control measures, and the NPI and EMEP methods."""

from tankersim.shore.blanketing import breathing_rates
from tankersim.shore.gas_oil_ratio import valko_mccain, vasquez_beggs
from tankersim.shore.loading import load_site
from tankersim.shore.losses import GROUPS, KINDS, TankLosses
from tankersim.shore.output import write_site_results
from tankersim.shore.result import SiteLosses, site_losses
from tankersim.shore.site import Site
from tankersim.shore.summary import site_summary

__all__ = [
    "GROUPS",
    "KINDS",
    "Site",
    "SiteLosses",
    "TankLosses",
    "breathing_rates",
    "load_site",
    "site_losses",
    "site_summary",
    "valko_mccain",
    "vasquez_beggs",
    "write_site_results",
]
