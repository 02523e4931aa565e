"""The method of Ayllón et al. (2016): errors against a circle fit, in five bands."""
