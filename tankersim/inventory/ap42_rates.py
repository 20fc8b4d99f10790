"""A shipment's rates by AP-42."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from tankersim import ap42
from tankersim.cargo import PRESETS, Cargo, cargo_source, load_cargo
from tankersim.constants import ATMOSPHERE
from tankersim.errors import InputError, suggest
from tankersim.files import name_key
from tankersim.inventory.activity import NotCovered, Shipment
from tankersim.inventory.rates import Rate, Remarks, organic_shares
from tankersim.species import METHANE_AND_ETHANE, UNSPECIATED

_SHIPS = {
    "ship",
    "tanker",
    "ocean",
    "handysize",
    "handymax",
    "mr",
    "lr1",
    "lr2",
    "panamax",
    "aframax",
    "suezmax",
}
_VERY_LARGE = {"vlcc", "ulcc"}
_PRODUCT_NAMES = {"crude_oil": "crude", "jet_kerosene": "jet", "kerosene": "jet", "distillate": "diesel"}


class _Liquid(NamedTuple):
    """Without a `cargo`, only its kind is known, and only typical factors apply."""

    kind: str
    cargo: Cargo | None


def vessel_class(shipment: Shipment) -> ap42.VesselClass | None:
    words = set(name_key(shipment.vessel).split("_"))
    if shipment.vessel_class:
        return shipment.vessel_class
    if "barge" in words and "ocean" not in words:
        return "barge"
    return "ship" if words & (_SHIPS | _VERY_LARGE) else None


class Ap42Rates:
    """By equation where AP-42 has one and the cargo's composition is known, unless `typical`."""

    def __init__(self, folder: Path, remarks: Remarks, typical: bool, kinds: dict[str, str]) -> None:
        self._folder, self._remarks, self._typical, self._kinds = folder, remarks, typical, kinds
        self._load = cache(self._load_liquid)
        self._vapour = cache(_vapour)
        self._transit = cache(ap42.transit_factor)
        self._loading = cache(ap42.loading_factor)
        self._ballasting = cache(ap42.ballasting_factor)
        self.standings: dict[str, None] = {}

    def kind(self, shipment: Shipment) -> str:
        """Also of a cargo that only the factor file knows."""
        try:
            return self._liquid(shipment).kind
        except NotCovered:
            return "other"

    def transit(self, shipment: Shipment) -> Rate:
        kind, cargo, temperature_k = self._conditions(shipment)
        factor = self._transit(cargo, temperature_k) if cargo else ap42.typical_transit_factor(kind)
        return self._rate(shipment, factor, f"the transit of '{shipment.cargo}'").scaled(
            shipment.transit_days / 7
        )

    def loading(self, shipment: Shipment) -> Rate:
        kind, cargo, temperature_k = self._conditions(shipment)
        vessel, condition = vessel_class(shipment), shipment.tank_condition or "typical"
        if vessel is None:
            raise NotCovered(
                f"No loading factor covers the vessel '{shipment.vessel}'. "
                "Say in a column vessel_class whether it is a ship or a barge"
            )
        if _VERY_LARGE & set(name_key(shipment.vessel).split("_")):
            self._remarks.add(
                shipment, "the vessel is larger than those on which AP-42's loading factors rest"
            )
        if (
            condition != "typical"
            and kind != "gasoline"
            and not (cargo and (kind, vessel) == ("crude", "ship"))
        ):
            self._remarks.add(shipment, "the loading factor does not depend on tank_condition")
        if cargo:
            factor = self._loading(cargo, temperature_k, vessel, condition)
        else:
            factor = ap42.typical_loading_factor(kind, vessel, condition)
        rate = self._rate(
            shipment, factor, f"loading '{shipment.cargo}' into a {vessel} with {condition} tanks"
        )
        return rate.scaled(1 - (shipment.loading_control_fraction or 0))

    def ballasting(self, shipment: Shipment) -> Rate:
        kind, cargo, temperature_k = self._conditions(shipment)
        if cargo:
            factor = self._ballasting(cargo, temperature_k, shipment.ullage_m)
        else:
            factor = ap42.typical_ballasting_factor(kind)
        return self._rate(
            shipment, factor, f"ballasting after '{shipment.cargo}', only after crude and gasoline"
        )

    def _conditions(self, shipment: Shipment) -> tuple[str, Cargo | None, float]:
        """The kind, the cargo if the equations apply to it, and its temperature."""
        kind, cargo = self._liquid(shipment)
        temperature_k = shipment.temperature_k or ap42.BASIS_K
        if cargo is None:
            self._remarks.add(
                shipment, "the cargo's composition is unknown, so AP-42's typical factors were used"
            )
        elif not self._typical:
            pressure_pa = self._vapour(cargo, temperature_k)[0]
            if pressure_pa >= ATMOSPHERE:
                raise NotCovered(
                    f"'{shipment.cargo}' boils at its temperature (true vapour pressure "
                    f"{pressure_pa / 1e3:.0f} kPa), and AP-42 does not cover a boiling cargo"
                )
            if shipment.temperature_c is None:
                self._remarks.add(shipment, "no temperature_c is given, so AP-42 takes the cargo at 15.6 °C")
        return kind, None if self._typical else cargo, temperature_k

    def _rate(self, shipment: Shipment, factor: ap42.Factor | None, what: str) -> Rate:
        if factor is None:
            raise NotCovered(f"AP-42 has no {'typical ' * self._typical}factor for {what}")
        self.standings[factor.basis] = None
        kind, cargo = self._liquid(shipment)
        species = self._vapour(cargo, shipment.temperature_k or ap42.BASIS_K)[1] if cargo else {}
        if not species and kind == "crude":
            species = {UNSPECIATED: ap42.CRUDE_VOC_SHARE, METHANE_AND_ETHANE: 1 - ap42.CRUDE_VOC_SHARE}
        return Rate(
            factor.mg_l, factor.low_mg_l, factor.high_mg_l, species or {UNSPECIATED: 1.0}, factor.basis
        )

    def _liquid(self, shipment: Shipment) -> _Liquid:
        return self._load(shipment.cargo, shipment.kind, shipment.rvp_kpa)

    def _load_liquid(self, label: str, stated_kind: str | None, rvp_kpa: float | None) -> _Liquid:
        key = _PRODUCT_NAMES.get(name_key(label), name_key(label))
        file = self._folder / label.replace("\\", "/")
        kind = stated_kind or (key if key in ap42.PRODUCTS else self._kinds.get(key))
        settings = [f"rvp_kpa={rvp_kpa}"] if rvp_kpa else []
        try:
            if key in PRESETS:
                cargo = load_cargo(cargo_source(key, settings))
            elif file.suffix and len(label) < 250 and file.is_file():
                cargo = load_cargo(cargo_source(file, settings + [f"kind={kind}"] * bool(kind)))
            elif rvp_kpa and kind in ("crude", "gasoline"):
                cargo = load_cargo(cargo_source("crude", [*settings, f"kind={kind}"]))
            elif kind:
                return _Liquid(kind, None)
            else:
                known = list(dict.fromkeys((*PRESETS, *ap42.PRODUCTS)))
                raise InputError(
                    f"No AP-42 factor covers the cargo '{label}'.{suggest(label, known)} "
                    f"Name a file or one of {', '.join(known)}, or give its kind in a column kind"
                )
        except InputError as error:
            raise NotCovered(str(error)) from None
        if stated_kind not in (None, cargo.kind):
            raise NotCovered(f"The cargo '{label}' is of the kind {cargo.kind}, not {stated_kind}")
        return _Liquid(cargo.kind, cargo)


def _vapour(cargo: Cargo, temperature_k: float) -> tuple[float, dict[str, float]]:
    return cargo.true_vapour_pressure_pa(temperature_k), organic_shares(
        cargo.vapour_mass_fractions(temperature_k)
    )
