#include "bins.h"

/* Sums are unsigned and in units of 2^this, so that 1,024 values within +-2^24 fit. */
#define SUM_SHIFT 4
/* Added to a reading to make it positive. */
#define BIAS SV_ONE(SV_BIS_LEVEL_BITS)

static int32_t mean_of(uint32_t sum, uint32_t count) {
    return (int32_t)(sum / count << SUM_SHIFT);
}

void sv_fit_fill_bins(sv_fit_bins *bins, const sv_sweep *sweep, int32_t log2_top_hz) {
    /* The bins' upper ends lie over `width` apart, so there are no more than SV_FIT_MOST_BINS. */
    const int32_t width =
        (int32_t)((uint32_t)(log2_top_hz - sv_log2_hz(sweep, 0)) / SV_FIT_MOST_BINS);
    sv_fit_point *bin = bins->means + SV_FIT_MOST_BINS;
    int32_t index = sweep->count - 1;
    sv_fit_point point;
    sv_fit_read_point(sweep, index, &point);
    while (index >= 0) {
        const int32_t lower_end = point.log2_hz - width;
        uint32_t count = 0;
        uint32_t octaves = 0;
        uint32_t r = 0;
        uint32_t x = 0;
        do {
            count++;
            octaves += (uint32_t)(point.log2_hz - lower_end) >> SUM_SHIFT;
            r += (uint32_t)(point.z.r + BIAS) >> SUM_SHIFT;
            x += (uint32_t)(point.z.x + BIAS) >> SUM_SHIFT;
            index--;
            if (index < 0) {
                break;
            }
            sv_fit_read_point(sweep, index, &point);
        } while (point.log2_hz >= lower_end);
        bin--;
        bin->log2_hz = lower_end + mean_of(octaves, count);
        bin->z.r = mean_of(r, count) - BIAS;
        bin->z.x = mean_of(x, count) - BIAS;
    }
    bins->first = bin;
}

void sv_fit_drop_below_valley(sv_fit_bins *bins) {
    sv_fit_point *valley = bins->first;
    while (valley < sv_fit_last_bin(bins) && valley[1].z.x > valley->z.x) {
        valley++;
    }
    const bool is_deep = valley->z.x - bins->first->z.x > bins->first->z.r >> SV_FIT_VALLEY_BITS;
    if (is_deep && valley > bins->first + 1 && valley <= sv_fit_highest_first_bin(bins)) {
        bins->first = valley;
    }
}
