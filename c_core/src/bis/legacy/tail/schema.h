/* Written by tools/generate from schema/bis/legacy/tail.toml. */
#ifndef SENSORVET_BIS_LEGACY_TAIL_SCHEMA_H
#define SENSORVET_BIS_LEGACY_TAIL_SCHEMA_H

#include "../../schema.h"

/* clang-format off */
/* A sweep must start so many octaves below the top frequency. */
#define SV_TAIL_NARROWEST_SWEEP INT32_C(83886080) /* 5 in Q24 */
/* The arc's height comes from the points within so many octaves of its middle. */
#define SV_TAIL_MIDDLE_REACH INT32_C(25165824) /* 1.5 in Q24 */
/* In a clean sweep, Rinf is above 2^-this of R0. */
#define SV_TAIL_LEAST_RINF_BITS 6
/* clang-format on */

#endif
