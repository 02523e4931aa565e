"""Written by tools/generate from schema/bis/paper.toml."""

# fmt: off
PHASE = 5
COMPONENTS = 6  # PHASE + 1
BANDS = 5
BAND_1_FROM = -38955489  # -2.321928094887362 in Q24
BAND_2_FROM = -(1 << 24)  # -1 in Q24
BAND_3_FROM = 1 << 24  # 1 in Q24
BAND_4_FROM = 38955490  # 2.321928094887362 in Q24
ERROR_BITS = 2
RATIO_BITS = 6
LARGEST_POWER_RATIO = 1 << 24  # 16 in Q20
