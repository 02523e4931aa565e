#include "sensorvet/bis.h"

const sv_runner *const sv_all_runners[] = {
    &sv_bis_runner,
    NULL,
};
