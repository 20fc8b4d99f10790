"""OpenFOAM cases, and temperature fields for ParaView."""

from tankersim.cfd.export import Export, write_openfoam
from tankersim.cfd.fields import field_output

__all__ = ["Export", "field_output", "write_openfoam"]
