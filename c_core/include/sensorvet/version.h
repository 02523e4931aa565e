/* The one place where the version is written. CMake, the Python package and
 * tools/generate read it from here. */
#ifndef SENSORVET_VERSION_H
#define SENSORVET_VERSION_H

#define SV_VERSION "0.2.0"

#endif
