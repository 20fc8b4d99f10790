"""Other names by which the presets and the kinds of cargo go."""

from tankersim.files import name_key

_SYNONYMS = {
    "msb": ("mixed_sweet_blend", "mixed_sweet"),
    "clb": ("cold_lake_blend", "cold_lake"),
    "crude": ("crude_oil",),
    "dilbit": ("diluted_bitumen",),
    "gasoline": ("petrol", "mogas", "motor_gasoline"),
    "gasoline_summer": ("summer_gasoline",),
    "gasoline_winter": ("winter_gasoline",),
    "diesel": ("ulsd", "ultra_low_sulfur_diesel", "ultra_low_sulphur_diesel", "diesel_fuel", "distillate"),
    "jet": ("jet_fuel", "jet_a", "jet_a1", "jet_a_1", "jet_kerosene", "kerosene"),
}
_USUAL = {synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms}


def cargo_key(name: str) -> str:
    """The preset or kind that a name stands for; any other name without its case and punctuation.

    >>> cargo_key("Cold Lake Blend"), cargo_key("ULSD"), cargo_key("Our crude")
    ('clb', 'diesel', 'our_crude')
    """
    return _USUAL.get(name_key(name), name_key(name))
