/* The whole library. Only what you call is linked.
 *
 * sv_table_open() checks a table, and its detector's open function then takes it. A bis detector
 * judges one sweep a call. The others take streams, and share these calls, with KIND as eit,
 * channels, arma or pca:
 *
 *   sv_KIND_open(&detector, &table, memory, &size)  lays the state in memory of yours
 *   sv_KIND_width(detector)                         readings in one sample
 *   sv_KIND_update(detector, sample, &result)       true if `result` was written
 *   sv_KIND_reset(detector)                         forgets all samples, as for a new subject
 *   sv_KIND_set_window(detector, samples)           samples for a verdict; pca judges every one
 *   sv_KIND_flush(detector, &result)                ends the window early; not for pca
 *
 * The library has no mutable globals. Detectors are independent of each other, but calls on one
 * detector must not overlap. */
#ifndef SENSORVET_H
#define SENSORVET_H

#include "sensorvet/auth.h"
#include "sensorvet/crc32.h"
#include "sensorvet/instrument.h"
#include "sensorvet/link.h"
#include "sensorvet/matvec.h"
#include "sensorvet/runner.h"
#include "sensorvet/sensors.h"
#include "sensorvet/status.h"
#include "sensorvet/store.h"
#include "sensorvet/table.h"

/* Generated from schema: kinds */
#include "sensorvet/arma.h"
#include "sensorvet/bis.h"
#include "sensorvet/channels.h"
#include "sensorvet/eit.h"
#include "sensorvet/pca.h"
/* End of generated text. */

#endif
