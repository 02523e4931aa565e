#include "search.h"

#include "../../baseline.h"
#include "../../leave_out.h"

enum { ROUNDS = 10, NONE = -1 };

typedef struct {
    sv_eit *eit;
    uint32_t removed;
    int32_t removals;
    int32_t power;               /* logarithm of the mean square of y */
    int shift;                   /* of the narrow u */
    int projection_shift;        /* of L u */
    int32_t raw[SV_MAX_SENSORS]; /* logarithms of this round's energies */
    uint8_t order[SV_MAX_SENSORS];
} search;

static int32_t mean_square(int64_t energy, int32_t count, int shift) {
    return sv_log2_q16(energy) - (sv_word_log2((uint32_t)count) >> 8) - shift * (2 * SV_EIT_OCTAVE);
}

/* Leaves u in `residuals`, and narrowed in `narrow`. */
static void find_residuals(search *s) {
    const sv_eit *eit = s->eit;
    const sv_matrix *basis = &s->eit->precision;
    int32_t *u = s->eit->state.fixed_noise.residuals;
    int shift = sv_narrow(s->eit->changes, eit->width, SV_NARROW_BITS, eit->narrow);
    s->power = mean_square(sv_energy(eit->narrow, eit->width), eit->width, shift);
    shift += sv_product(basis, 0, eit->narrow, eit->wide);
    shift += sv_narrow(eit->wide, basis->rows, basis->transposed_bits, eit->narrow);
    shift += sv_transposed_product(basis, 0, eit->narrow, u);
    sv_rescale(u, eit->width, -shift);
    for (int32_t i = 0; i < eit->width; i++) {
        u[i] = sv_clamp32(s->eit->changes[i] - u[i], SV_WIDE_LIMIT);
    }
    s->shift = sv_narrow(u, eit->width, SV_NARROW_BITS, eit->narrow);
}

static int32_t *projection_of(const search *s, int32_t electrode) {
    return s->eit->state.fixed_noise.projections + (ptrdiff_t)electrode * s->eit->leave_out.rows;
}

static void score(search *s) {
    const sv_eit *eit = s->eit;
    const sv_matrix *leave_out = &s->eit->leave_out;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        sv_gather(eit->narrow, sv_eit_members(eit, e), eit->share, eit->picked);
        const int64_t own = sv_energy(eit->picked, eit->share);
        s->projection_shift = sv_product(leave_out, e, eit->picked, projection_of(s, e));
        const int shift = s->projection_shift + sv_narrow(projection_of(s, e), leave_out->rows,
                                                          SV_NARROW_BITS, eit->picked);
        const int64_t projected = sv_energy(eit->picked, leave_out->rows);
        const int64_t energy = own + sv_scale(projected, shift < -15 ? 30 : -2 * shift);
        s->raw[e] = mean_square(energy, 1, s->shift);
        if (!sv_has_bit(s->removed, e)) {
            s->eit->state.fixed_noise.energies[e] = s->raw[e] - s->eit->state.fixed_noise.usual[e];
        }
    }
}

/* How many of an electrode's measurements no removed electrode shares, and their energy. */
static int32_t count_intact(const search *s, int32_t electrode, int32_t *energy) {
    const sv_halfword *members = sv_eit_members(s->eit, electrode);
    int32_t count = 0;
    *energy = 0;
    for (int32_t i = 0; i < s->eit->share; i++) {
        if (s->eit->cover[members[i]] == 0) {
            count++;
            *energy += (int32_t)s->eit->narrow[members[i]] * s->eit->narrow[members[i]];
        }
    }
    return count;
}

/* By energy for each intact measurement. A bad electrode beside a removed one has half its
 * measurements left, and would otherwise lose to the sound electrode beyond it. */
static int32_t best_candidate(const search *s) {
    int32_t best = 0;
    int32_t highest = INT32_MIN;
    for (int32_t e = 0; e < s->eit->electrodes; e++) {
        int32_t energy = 0;
        const int32_t intact = s->removed == 0 ? 1 : count_intact(s, e, &energy);
        const int32_t merit = s->raw[e] - (sv_word_log2((uint32_t)intact) >> 8) +
                              s->eit->state.fixed_noise.hysteresis[e];
        if (intact > 0 && merit > highest) {
            best = e;
            highest = merit;
        }
    }
    return best;
}

static int32_t worst_removed(const search *s) {
    int32_t worst = NONE;
    for (int32_t e = 0; e < s->eit->electrodes; e++) {
        if (sv_has_bit(s->removed, e) && (worst == NONE || s->raw[e] > s->raw[worst])) {
            worst = e;
        }
    }
    return worst;
}

/* Returns how many measurements it was taken over. */
static int32_t find_rest(const search *s, int32_t candidate, int32_t *rest) {
    int32_t own = 0;
    int32_t count = -count_intact(s, candidate, &own);
    int64_t energy = -own;
    for (int32_t i = 0; i < s->eit->width; i++) {
        if (s->eit->cover[i] == 0) {
            count++;
            energy += (int32_t)((int32_t)s->eit->narrow[i] * s->eit->narrow[i]);
        }
    }
    *rest = mean_square(energy, count, s->shift);
    return count;
}

static void remove_electrode(search *s, int32_t electrode) {
    const sv_halfword *members = sv_eit_members(s->eit, electrode);
    s->removed |= sv_bit(electrode);
    s->order[s->removals++] = (uint8_t)electrode;
    for (int32_t i = 0; i < s->eit->share; i++) {
        if (s->eit->cover[members[i]]++ == 0) {
            s->eit->state.fixed_noise.owners[members[i]] = (uint8_t)(electrode + 1);
        }
    }
}

static void subtract_leave_out(const search *s, int32_t electrode) {
    const sv_eit *eit = s->eit;
    const sv_matrix *leave_out = &s->eit->leave_out;
    const sv_halfword *members = sv_eit_members(eit, electrode);
    int shift = s->shift + s->projection_shift;
    shift += sv_narrow(projection_of(s, electrode), leave_out->rows, leave_out->transposed_bits,
                       eit->picked);
    shift += sv_transposed_product(leave_out, electrode, eit->picked, eit->wide);
    sv_rescale(eit->wide, eit->share, -shift);
    for (int32_t i = 0; i < eit->share; i++) {
        int32_t *change = &s->eit->changes[members[i]];
        *change =
            sv_clamp32(*change - s->eit->state.fixed_noise.residuals[members[i]] - eit->wide[i],
                       SV_WIDE_LIMIT);
    }
}

/* A sound electrode between two bad ones can be removed first. It shows once they are gone too:
 * little of its repair then lies in measurements that are its alone. */
static void restore_if_explained(search *s, int32_t electrode, bool known) {
    const sv_eit_fixed_noise *state = &s->eit->state.fixed_noise;
    const sv_halfword *members = sv_eit_members(s->eit, electrode);
    int32_t first = 0;
    int32_t alone = 0;
    for (int32_t i = 0; i < s->eit->share; i++) {
        const int32_t at = members[i];
        const int32_t repair = sv_abs(state->residuals[at] - s->eit->changes[at]) >> 3;
        if (state->owners[at] == electrode + 1) {
            first += repair;
            alone += s->eit->cover[at] == 1 ? repair : 0;
        }
    }
    if (known ? sv_eit_count_covered(s->eit, electrode) != 0 : 5 * alone > first) {
        return;
    }
    s->removed &= ~sv_bit(electrode);
    state->energies[electrode] = -SV_EIT_CLOSED_GATE;
    sv_eit_count_cover(s->eit, s->removed);
}

static bool is_far(const search *s, int32_t electrode) {
    const int32_t count = s->eit->electrodes;
    for (int32_t other = 0; other < count; other++) {
        const int32_t apart = sv_abs(other - electrode);
        if (sv_has_bit(s->removed, other) && sv_min(apart, count - apart) < count >> 2) {
            return false;
        }
    }
    return true;
}

/* Poor contact errs most where one bad electrode drives and another measures. Removing either
 * explains that, so a distant electrode that had nearly as much evidence is named as well. */
static void add_partner(search *s) {
    const sv_eit_fixed_noise *state = &s->eit->state.fixed_noise;
    int32_t partner = NONE;
    int32_t best = INT32_MIN;
    int32_t highest = INT32_MIN;
    for (int32_t e = 0; e < s->eit->electrodes; e++) {
        highest = state->first_energies[e] > highest ? state->first_energies[e] : highest;
        if (is_far(s, e) && state->first_energies[e] + state->hysteresis[e] > best) {
            partner = e;
            best = state->first_energies[e] + state->hysteresis[e];
        }
    }
    if (partner != NONE &&
        state->first_energies[partner] > highest + s->eit->limits[SV_EIT_CROSSING]) {
        s->removed |= sv_bit(partner);
        state->energies[partner] = state->first_energies[partner] - state->usual[partner];
    }
}

/* The electrode to remove next. What is left of an earlier one goes before any candidate. */
static int32_t choose(const search *s, int32_t gate, int32_t *rest) {
    const sv_word *usual = s->eit->state.fixed_noise.usual;
    const int32_t candidate = best_candidate(s);
    const int32_t earlier = worst_removed(s);
    const bool room = 8 * find_rest(s, candidate, rest) >= s->eit->width;
    const bool passes =
        room && !sv_has_bit(s->removed, candidate) && s->raw[candidate] - usual[candidate] > gate;
    if (earlier != NONE && s->raw[earlier] + 2 * SV_EIT_OCTAVE > s->raw[candidate] &&
        (passes || s->raw[earlier] - usual[earlier] > gate)) {
        return earlier;
    }
    return passes ? candidate : NONE;
}

static void begin(search *s, const int32_t *since, uint32_t known) {
    const sv_eit_fixed_noise *state = &s->eit->state.fixed_noise;
    sv_eit_changes(s->eit, since, s->eit->changes);
    sv_eit_count_cover(s->eit, 0);
    for (int32_t e = 0; e < s->eit->electrodes; e++) {
        state->energies[e] = -SV_EIT_CLOSED_GATE;
        if (sv_has_bit(known, e)) {
            remove_electrode(s, e);
        }
    }
    for (int32_t i = 0; i < s->eit->width; i++) {
        s->eit->changes[i] = s->eit->cover[i] == 0 ? s->eit->changes[i] : 0;
    }
}

sv_eit_finding sv_eit_search(sv_eit *eit, const int32_t *since, int32_t gate, uint32_t known) {
    search s = {.eit = eit};
    int32_t rest = 0;
    begin(&s, since, known);
    for (int round = 1;; round++) {
        find_residuals(&s);
        score(&s);
        for (int32_t e = 0; round == 1 && e < eit->electrodes; e++) {
            eit->state.fixed_noise.first_energies[e] = s.raw[e];
        }
        const int32_t next = choose(&s, gate, &rest);
        if (next == NONE || round == ROUNDS) {
            break;
        }
        if (!sv_has_bit(s.removed, next)) {
            remove_electrode(&s, next);
        }
        subtract_leave_out(&s, next);
    }
    if (s.removed != 0) {
        sv_eit_changes(eit, since, eit->state.fixed_noise.residuals);
    }
    for (int32_t i = 0; i < s.removals; i++) {
        restore_if_explained(&s, s.order[i], sv_has_bit(known, s.order[i]));
    }
    if (s.removed != 0 && known == 0) {
        add_partner(&s);
    }
    return (sv_eit_finding){s.removed, sv_max(rest, s.power + s.eit->limits[SV_EIT_MISMATCH])};
}
