/* Written by tools/generate. c_core/kinds.cmake reads the kinds from the conditions. */
#include "sensorvet/arma.h"
#include "sensorvet/bis.h"
#include "sensorvet/channels.h"
#include "sensorvet/eit.h"
#include "sensorvet/pca.h"

const sv_runner *const sv_all_runners[] = {
#ifndef SV_NO_BIS
    &sv_bis_runner,
#endif
#ifndef SV_NO_EIT
    &sv_eit_runner,
#endif
#ifndef SV_NO_CHANNELS
    &sv_channels_runner,
#endif
#ifndef SV_NO_ARMA
    &sv_arma_runner,
#endif
#ifndef SV_NO_PCA
    &sv_pca_runner,
#endif
    NULL,
};
