#include "sensorvet/arma.h"
#include "sensorvet/bis.h"
#include "sensorvet/channels.h"
#include "sensorvet/eit.h"
#include "sensorvet/pca.h"

const sv_runner *const sv_all_runners[] = {
    &sv_bis_runner, &sv_eit_runner, &sv_channels_runner, &sv_arma_runner, &sv_pca_runner, NULL,
};
