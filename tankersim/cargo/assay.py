"""Reads an assay: compounds and fractions by mole, mass or volume, and a heavy remainder."""

from collections import defaultdict

import numpy as np

from tankersim.cargo import names
from tankersim.cargo.components import (
    WATER_KG_M3,
    Component,
    Moles,
    bounded_root,
    fraction,
    fraction_of_molar_mass,
    mass_kg,
    mass_share,
    volume_m3,
    watson_density_kg_m3,
)
from tankersim.cargo.properties import stated_density_kg_m3
from tankersim.cargo.sample import REMAINDER, Sample, is_remainder
from tankersim.cargo.source import CargoSource
from tankersim.cargo.tables import Amounts, Basis, amounts, optional_column
from tankersim.constants import ZERO_CELSIUS
from tankersim.errors import InputError
from tankersim.files import Table, name_key

MAX_ROWS = 2000
_ROUNDING = 0.02
_USUAL_WATSON = 11.8
# Assumed density and molar mass of what an assay leaves out. A crude's molar mass follows from its density.
_PRODUCT_REMAINDERS = {"gasoline": (850.0, 0.14), "jet": (810.0, 0.165), "diesel": (850.0, 0.22)}
_CRUDE_REMAINDER_KG_M3 = 890.0
_OCTANES_START_K = 378.0


def assay_sample(table: Table, name_column: str, source: CargoSource) -> Sample:
    if len(table) > MAX_ROWS:
        raise InputError(f"{table.path}: it has {len(table)} rows; an assay may have at most {MAX_ROWS}.")
    table = table.select(not names.names_total(text) for text in table.texts(name_column))
    given, texts = amounts(table), table.texts(name_column)
    own = np.column_stack(
        [
            optional_column(table, "boiling_point_c", -50, 800) + ZERO_CELSIUS,
            optional_column(table, "density_kg_m3", 250, 1200),
            optional_column(table, "molar_mass_kg_mol", 0.002, 2),
        ]
    )
    listed: dict[Component, float] = defaultdict(float)
    heavy_rows, left_out, warnings = [], [], []
    for row, (text, amount) in enumerate(zip(texts, given.fractions.tolist(), strict=True)):
        if not name_key(text):
            raise table.error(row, name_column, "It must be a name or a CAS number")
        if first := next((table.lines[i] for i in range(row) if texts[i].lower() == text.lower()), None):
            raise table.error(row, name_column, f"It is already on line {first}. Keep one")
        if names.names_remainder(text):
            heavy_rows.append(row)
        elif names.is_left_out(text):
            left_out += [text] * (amount > 0)
        else:
            identity = _identity(table, row, name_column, *own[row])
            warnings += [identity.warning] * bool(identity.warning and amount > 0)
            for part, share in identity.shares.items():
                listed[part] += amount * share
    heavy = float(given.fractions[heavy_rows].sum()) + _unlisted(table, given, bool(heavy_rows), warnings)
    if left_out:
        warnings.append(f"Left out of the cargo and of its vapour pressure: {', '.join(left_out)}.")
    if heavy == 0 and not any(amount for part, amount in listed.items() if part.groups):
        raise InputError(f"{table.path}: the assay holds no liquid. Add its compounds, or a row 'remainder'.")
    moles = _in_moles(listed, given.basis)
    if heavy > 0:
        _, density, molar_mass = own[heavy_rows[0]] if len(heavy_rows) == 1 else np.full(3, np.nan)
        moles = _with_remainder(moles, heavy, given.basis, source, _known(density), _known(molar_mass))
        warnings += _remainder_warnings(moles, source, _known(density) or _known(molar_mass))
    basis = f"The assay by {given.basis} in {table.path.name}."
    return Sample(
        table.path.stem, None, basis, moles, by_mole=given.basis == "mole", warnings=tuple(warnings)
    )


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _identity(
    table: Table, row: int, column: str, boiling_k: float, density: float, molar_mass: float
) -> names.Identity:
    """A row with a boiling point is a fraction of the user's own, unless it names a listed compound."""
    text = table.texts(column)[row]
    if not np.isnan(boiling_k) and not names.named_compound(text):
        density = _known(density) or watson_density_kg_m3(boiling_k, _USUAL_WATSON)
        return names.Identity({fraction("cut", float(boiling_k), density, _known(molar_mass)): 1.0})
    try:
        return names.identify(text)
    except names.UnknownName as problem:
        raise table.error(row, column, str(problem)) from None


def _unlisted(table: Table, given: Amounts, lists_remainder: bool, warnings: list[str]) -> float:
    """The fraction that the rows leave to the remainder."""
    total = float(given.fractions.sum())
    adds = f"{table.path}: {given.column} adds up to {total * given.whole:.6g}"
    if total > 1 + _ROUNDING:
        raise InputError(f"{adds}; it must be at most {given.whole:g}.")
    if given.whole > 1 and abs(total * given.whole - 1) < 0.005:
        raise InputError(
            f"{adds}, as fractions would. If they are, name the column {given.basis}_fraction; if they are "
            "percent, add a row 'remainder' with 99."
        )
    if total == 0 or (lists_remainder and total < 1 - _ROUNDING):
        raise InputError(f"{adds}; with its remainder it must come to {given.whole:g}.")
    if not lists_remainder and total < 1 - 1e-9:
        return 1 - total
    if abs(total - 1) > 1e-3:
        warnings.append(f"The assay adds up to {100 * total:.1f} % and was scaled to 100 %.")
    return 0.0


def _in_moles(shares: dict[Component, float], basis: Basis) -> Moles:
    if basis == "mole":
        return dict(shares)
    return {
        part: share * (part.density_kg_m3 if basis == "volume" else 1) / part.molar_mass_kg_mol
        for part, share in shares.items()
    }


def _with_remainder(
    listed: Moles,
    share: float,
    basis: Basis,
    source: CargoSource,
    density: float | None,
    molar_mass: float | None,
) -> Moles:
    """The remainder's density is its own if given, else that which gives the whole liquid its density."""

    def completed(kg_m3: float) -> Moles:
        remainder = fraction_of_molar_mass(
            REMAINDER, molar_mass or usual_mass or _cragoe_kg_mol(kg_m3), kg_m3
        )
        return listed | _in_moles({remainder: share}, basis)

    def density_of(moles: Moles) -> float:
        return mass_kg(moles) / volume_m3(moles)

    usual_density, usual_mass = _PRODUCT_REMAINDERS.get(source.kind or "", (_CRUDE_REMAINDER_KG_M3, None))
    if density is None and (whole := stated_density_kg_m3(source)):
        density = bounded_root(lambda trial: density_of(completed(trial)) - whole, 720.0, 1100.0)
    return completed(density or usual_density)


def _cragoe_kg_mol(density_kg_m3: float) -> float:
    """Cragoe's molar mass of a stock-tank oil (recalled), held below 500 g/mol, short of its pole."""
    gravity = density_kg_m3 / WATER_KG_M3
    return min(0.04429 * gravity / max(1.03 - gravity, 0.01), 0.5)


def _remainder_warnings(moles: Moles, source: CargoSource, own_property: float | None) -> list[str]:
    remainder, share = next(filter(is_remainder, moles)), mass_share(moles, is_remainder)
    warnings = []
    if share > 0.2 and not (own_property or stated_density_kg_m3(source) or source.molar_mass_kg_mol):
        warnings.append(
            f"The remainder ({100 * share:.0f} % by mass) is assumed to have "
            f"{remainder.density_kg_m3:.0f} kg/m³ and {1e3 * remainder.molar_mass_kg_mol:.0f} g/mol. "
            "Give the cargo's density_kg_m3 or molar_mass_g_mol to do better."
        )
    if share > 0.2 and not any(part.boiling_k > _OCTANES_START_K for part in moles if part is not remainder):
        warnings.append(
            "The assay stops short of C8, and what it leaves out gives off no vapour in the model."
        )
    return warnings
