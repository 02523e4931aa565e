"""The paper's method: see c_core/src/eit/paper/pairs.c."""
