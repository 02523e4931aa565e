#include "../bytes.h"
#include "../stream.h"
#include "state.h"

static void load_method(sv_loader *loader) {
    switch (sv_pca_method_of(loader->table)) {
#ifndef SV_NO_PCA_RELATIONS
    case SV_PCA_METHOD_RELATIONS:
        sv_pca_load_relations(loader);
        break;
#endif
#ifndef SV_NO_PCA_PAPER
    case SV_PCA_METHOD_PAPER:
        sv_pca_load_paper(loader);
        break;
#endif
#ifndef SV_NO_PCA_LEAVE_OUT
    case SV_PCA_METHOD_LEAVE_OUT:
        sv_pca_load_leave_out(loader);
        break;
#endif
    default:
        loader->status = SV_ERR_UNSUPPORTED;
    }
}

sv_status sv_pca_open(sv_pca **pca, const sv_table *table, void *memory, size_t *size) {
    static const uint32_t known[] = {SV_PCA_TAGS};
    sv_loader loader = sv_loader_begin(table, SV_KIND_PCA, known, memory, *size);
    if (loader.status == SV_OK) {
        load_method(&loader);
    }
    const sv_status status = sv_loader_finish(&loader, size);
    *pca = NULL;
    if (status == SV_OK) {
        const uint8_t *end = (const uint8_t *)memory + *size;
        *pca = (sv_pca *)memory;
        (*pca)->changing_size = (size_t)(end - (const uint8_t *)(*pca)->variables);
    }
    return status;
}

size_t sv_pca_width(const sv_pca *pca) {
    return (size_t)pca->width;
}

const sv_pca_variable *sv_pca_variables(const sv_pca *pca) {
    return pca->variables;
}

void sv_pca_reset(sv_pca *pca) {
    sv_clear(pca->variables, pca->changing_size);
}

/* Lengthens a variable's run of bad rows, raises the label to suit, and marks a repair. */
static void note_bad_value(const sv_pca *pca, int32_t number, int32_t reading,
                           sv_pca_result *result) {
    sv_pca_variable *variable = pca->variables + number;
    variable->rows = sv_min(variable->rows + 1, SV_PCA_PERSISTENCE);
    const bool is_isolated = variable->rows == SV_PCA_PERSISTENCE;
    result->label = sv_max(result->label, is_isolated ? SV_PCA_PERSISTENT : SV_PCA_TRANSIENT);
    if (variable->value != reading) {
        result->repaired[number / SV_PCA_MASK_BITS] |= sv_bit(number % SV_PCA_MASK_BITS);
    }
}

/* From the variables' scores to the result's label, score, worst variable and repairs. */
static void sum_up(const sv_pca *pca, const int32_t *row, sv_pca_result *result) {
    /* A breath with no gas exchange neither starts nor ends a run of bad rows. */
    const bool counts = result->label != SV_PCA_NO_GAS_EXCHANGE;
    const int32_t width = pca->width;
    sv_pca_variable *variable = pca->variables;
    int32_t highest = 0;
    for (int32_t i = 0; i < width; i++, variable++) {
        const bool is_bad = variable->score > SV_SCORE_LIMIT;
        if (variable->score > highest) {
            highest = variable->score;
            result->worst = is_bad ? i : SV_PCA_NO_INDEX;
        }
        if (counts && is_bad) {
            note_bad_value(pca, i, row[i], result);
        } else if (counts) {
            variable->rows = 0;
        }
    }
    result->score = sv_max(result->score, highest);
}

void sv_pca_push(sv_pca *pca, const int32_t *row, sv_pca_result *result) {
    *result = (sv_pca_result){
        .worst = SV_PCA_NO_INDEX, .group = SV_PCA_NO_INDEX, .relation = SV_PCA_NO_INDEX};
    pca->judge(pca, row, result);
    sum_up(pca, row, result);
    if (result->label != SV_PCA_CLEAN) {
        result->verdict = SV_VERDICT_FAULT;
        result->reason = SV_PCA_JUDGED;
    } else if (result->reason != SV_PCA_JUDGED) {
        result->verdict = SV_VERDICT_UNKNOWN;
        result->label = SV_PCA_NO_INDEX;
    }
}

bool sv_pca_update(sv_pca *pca, const int32_t *row, sv_pca_result *result) {
    sv_pca_push(pca, row, result);
    return true;
}

static sv_status start(const sv_table *table, void *state, size_t *size) {
    sv_pca *pca = NULL;
    return sv_pca_open(&pca, table, state, size);
}

static sv_status set_window(void *state, int32_t length) {
    (void)state;
    return length == 0 ? SV_OK : SV_ERR_INPUT;
}

/* Writes as much of the result as the method gives, and then the variables. */
static bool step(void *state, const int32_t *row, void *output) {
    sv_pca *pca = (sv_pca *)state;
    if (row == NULL) {
        return false;
    }
    sv_pca_result result;
    sv_pca_push(pca, row, &result);
    sv_word *words = (sv_word *)output;
    const size_t result_words = pca->result_size / sizeof(sv_word);
    for (size_t i = 0; i < result_words; i++) {
        *words++ = ((const sv_word *)&result)[i];
    }
    const sv_pca_variable *end = pca->variables + pca->width;
    for (const sv_pca_variable *each = pca->variables; each < end; each++) {
        *words++ = each->score;
        *words++ = each->value;
        *words++ = each->rows;
    }
    return true;
}

static sv_status run(void *state, const int32_t *input, size_t count, sv_output *output) {
    const sv_pca *pca = (const sv_pca *)state;
    const size_t width = sv_pca_width(pca);
    const sv_stream stream = {width, pca->result_size + width * sizeof(sv_pca_variable), set_window,
                              step};
    return sv_stream_run(&stream, state, input, count, output);
}

const sv_runner sv_pca_runner = {SV_KIND_PCA, start, run};
