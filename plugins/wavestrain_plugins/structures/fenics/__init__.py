"""The one package that calls DOLFINx."""
