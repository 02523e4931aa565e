#include "sensorvet/bis.h"
#include "sensorvet/channels.h"
#include "sensorvet/eit.h"

const sv_runner *const sv_all_runners[] = {
    &sv_bis_runner,
    &sv_eit_runner,
    &sv_channels_runner,
    NULL,
};
