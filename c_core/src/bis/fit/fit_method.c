/* Least squares for tissue and delay, and a grade from what that leaves unexplained. */
#include "../method.h"
#include "../stages.h"
#include "diagnosis.h"
#include "gauss_newton.h"
#include "tail_trend.h"

/* The fraction bits of the radians by which a picosecond turns the top point. */
#define RATE_BITS 40

static const sv_fit_tolerances *tolerances_of(const sv_bis *bis) {
    return (const sv_fit_tolerances *)bis->tolerances;
}

static sv_status load_sections(sv_bis *bis, sv_loader *loader) {
    const sv_fit_tolerances *tolerances = sv_fit_tolerances_load(loader);
    if (loader->status != SV_OK ||
        sv_table_label(loader->table, tolerances->step_label + SV_FIT_DELAY_LABEL) == NULL) {
        return SV_ERR_MALFORMED;
    }
    bis->tolerances = (const sv_word *)tolerances;
    /* A table that was trained on clean sweeps alone names no types. */
    return sv_has_section(loader->table, SV_BIS_STAGES_TAG) ? sv_stages_load(bis, loader) : SV_OK;
}

static int32_t phase_of(int32_t delay_ps, int32_t radians_per_ps) {
    const int64_t phase = sv_multiply(delay_ps, radians_per_ps) >> (RATE_BITS - SV_FIT_PHASE_BITS);
    return sv_clamp64(phase, SV_FIT_LARGEST_PHASE);
}

/* Fits the model and reports it. Returns how far the phase is from the usual one. */
static int32_t fit(const sv_fit_tolerances *tolerances, const sv_sweep *sweep, sv_fit_bins *bins,
                   sv_fit_model *model, sv_bis_result *result) {
    const int32_t radians_per_ps =
        sv_exp2(model->log2_top_hz + SV_FIT_LOG2_RADIANS_PER_HZ_PS, RATE_BITS);
    const sv_fit_delay delay = {
        .usual = phase_of(tolerances->usual_delay_ps, radians_per_ps),
        .doubtful = phase_of(tolerances->doubtful_delay_ps, radians_per_ps),
        .is_doubted = model->log2_top_hz < tolerances->log2_free_delay_hz,
    };
    const int32_t polarisation_limit = sv_max(tolerances->max_misfit, tolerances->max_noise);
    const bool is_held = sv_fit_bins_to_model(bins, polarisation_limit, &delay, model);
    const int32_t phase = model->parameters[SV_FIT_PHASE];
    const sv_cole cole = {
        .r0 = model->rinf + model->spread,
        .rinf = model->rinf,
        .log2_fc_hz = model->parameters[SV_FIT_LOG2_FC_HZ],
        .alpha = model->parameters[SV_FIT_ALPHA],
    };
    sv_sweep_report_cole(sweep, &cole, &result->cole);
    result->delay_held = is_held;
    result->delay_ps = is_held
                           ? tolerances->usual_delay_ps
                           : sv_word_ratio(phase, radians_per_ps, RATE_BITS - SV_FIT_PHASE_BITS);
    return sv_abs(phase - delay.usual);
}

static bool is_shunted_resistor(const sv_fit_model *model) {
    return model->alpha > SV_FIT_SHUNTED_ALPHA &&
           model->rinf < model->spread / SV_FIT_SHUNTED_RATIO &&
           model->parameters[SV_FIT_LOG2_FC_HZ] > model->log2_top_hz - SV_FIT_SHUNTED_OCTAVES;
}

/* Whether a fit that explains the sweep is also an arc of tissue that the sweep shows. */
static sv_bis_reason plausibility(const sv_fit_model *model, int32_t log2_first_hz,
                                  const sv_fit_tolerances *tolerances) {
    const int32_t log2_fc_hz = model->parameters[SV_FIT_LOG2_FC_HZ];
    if (model->spread < model->rinf / SV_FIT_SPREAD_RATIO) {
        return SV_BIS_RESISTOR;
    }
    if (model->rinf < model->spread / SV_FIT_SPREAD_RATIO ||
        log2_fc_hz < tolerances->log2_lowest_fc_hz) {
        return SV_BIS_NOT_TISSUE;
    }
    if (log2_fc_hz > model->log2_top_hz + SV_FIT_FC_ABOVE_TOP) {
        return SV_BIS_STOPS_LOW;
    }
    return log2_fc_hz < log2_first_hz - SV_FIT_FC_BELOW_FIRST ? SV_BIS_STARTS_HIGH : SV_BIS_JUDGED;
}

/* Sets the label to the type that the tail shows, if the sweep reaches far enough to show one. A
 * sweep that stops short of the table's top can show only a strong hook. */
static void name_type(const sv_bis *bis, const sv_sweep *sweep, const sv_fit_bins *bins,
                      const sv_fit_model *model, sv_bis_result *result) {
    const sv_fit_tolerances *tolerances = tolerances_of(bis);
    const bool passes_peak =
        model->parameters[SV_FIT_LOG2_FC_HZ] <= model->log2_top_hz - SV_BIS_OCTAVE;
    const bool is_short =
        model->log2_top_hz < sv_bis_limits_of(bis)->log2_top_hz - SV_BIS_LARGEST_SHORTFALL;
    const bool lags = model->parameters[SV_FIT_PHASE] > tolerances->good_phase;
    if (!passes_peak || (is_short && !lags) || !sv_fit_tail_features(sweep, bins, model, result)) {
        return;
    }
    sv_stages_classify(bis, result);
    if (is_short && result->label != tolerances->short_label) {
        result->label = 0;
    }
}

/* Sets the quality of a sweep that the fit explains, and names a delay that is no type. */
static void grade(const sv_fit_tolerances *tolerances, int32_t phase, int32_t unusual_phase,
                  sv_bis_result *result) {
    const bool is_delayed = sv_abs(phase) > tolerances->good_phase;
    if (result->label == 0 && is_delayed && unusual_phase > tolerances->clean_phase) {
        result->label = tolerances->step_label + SV_FIT_DELAY_LABEL;
    }
    const bool is_good = result->label == 0 && result->polarised_points == 0 && !is_delayed;
    result->quality = is_good ? SV_BIS_GOOD : SV_BIS_CORRECTABLE;
}

static sv_bis_reason judge(const sv_bis *bis, const sv_sweep *sweep, sv_bis_result *result) {
    const sv_fit_tolerances *tolerances = tolerances_of(bis);
    sv_fit_model model;
    model.log2_top_hz = sv_log2_hz(sweep, sweep->count - 1);
    if (model.log2_top_hz < tolerances->log2_lowest_top_hz) {
        return SV_BIS_STOPS_LOW;
    }
    sv_fit_bins bins;
    sv_fit_fill_bins(&bins, sweep, model.log2_top_hz);
    const sv_fit_point *lowest = bins.first;
    const sv_fit_point *last = sv_fit_last_bin(&bins);
    if (lowest > sv_fit_highest_first_bin(&bins)) {
        return SV_BIS_SPARSE;
    }
    sv_fit_drop_below_valley(&bins);
    if (bins.first->z.r <= sv_max(last->z.r, 0)) {
        return SV_BIS_NO_ARC;
    }
    const int32_t unusual_phase = fit(tolerances, sweep, &bins, &model, result);

    /* Every point is judged unless bins were left out as polarised. */
    const int32_t log2_judged_from = bins.first == lowest ? INT32_MIN : bins.first->log2_hz;
    const sv_bis_reason fault =
        sv_fit_diagnose(&model, sweep, log2_judged_from, tolerances, result);
    result->judged_from = sweep->raw->frequency[result->polarised_points];
    result->judged_to = sweep->raw->frequency[sweep->count - 1];

    const bool is_smooth = fault == SV_BIS_JUDGED || fault == SV_BIS_SECOND_ARC;
    if (is_smooth && is_shunted_resistor(&model)) {
        return SV_BIS_NOT_TISSUE;
    }
    if (fault == SV_BIS_JUDGED) {
        const sv_bis_reason unknown = plausibility(&model, bins.first->log2_hz, tolerances);
        if (unknown != SV_BIS_JUDGED) {
            return unknown;
        }
    } else if (result->residual > SV_FIT_CELL_RESIDUAL &&
               lowest->z.r > SV_FIT_CELL_RATIO * last->z.r) {
        return SV_BIS_NOT_TISSUE;
    }

    result->label = 0;
    /* A step, an outlier or noise can fake any tail. A smooth misfit may be a type's own. */
    if (is_smooth && bis->stages != NULL) {
        name_type(bis, sweep, &bins, &model, result);
    }
    if (fault == SV_BIS_JUDGED) {
        grade(tolerances, model.parameters[SV_FIT_PHASE], unusual_phase, result);
    } else if (result->label == 0) {
        result->label = tolerances->step_label + (int32_t)(fault - SV_BIS_STEP);
    }
    return fault;
}

const sv_bis_method sv_bis_fit_method = {
    .load = load_sections,
    .judge = judge,
    .stops_at_top = true,
    .fits_delay = true,
    .grades = true,
};
