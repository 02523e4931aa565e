#include "search.h"

#include "../../baseline.h"

enum { NONE = -1 };

typedef struct {
    const sv_eit *eit;
    const sv_eit_fixed_noise *state;
    uint8_t *cover; /* of the removed electrodes */
    uint32_t removed;
    int32_t removals;
    uint8_t order[SV_MAX_SENSORS]; /* in which they were removed */

    /* Of this round. */
    int32_t power;                  /* logarithm of the mean square of y */
    int shift;                      /* of the narrow u */
    int projection_shift;           /* of L u, from that */
    int32_t latest[SV_MAX_SENSORS]; /* logarithms of the energies */
} search;

/* The sum of the squares of some measurements' narrow u, and their number. */
typedef struct {
    int64_t energy;
    int32_t count;
} squares;

/* log2(energy / count), for the energy of a vector that is the true one times 2^`shift`. */
static int32_t log_mean_square(int64_t energy, int32_t count, int shift) {
    return sv_log2_q16(energy) - sv_log2_q16(count) - shift * (2 * SV_EIT_FIXED_OCTAVE);
}

/* u = y - B'B y */
static void find_residuals(search *s) {
    const sv_eit_fixed_noise *state = s->state;
    const sv_matrix *basis = &state->leave_out.basis;
    const int32_t width = s->eit->width;
    int32_t *u = state->residuals;
    int shift = sv_narrow(state->changes, width, SV_NARROW_BITS, state->narrow);
    s->power = log_mean_square(sv_energy(state->narrow, width), width, shift);
    shift += sv_product(basis, 0, state->narrow, state->scratch.sums);
    shift += sv_narrow(state->scratch.sums, basis->rows, basis->transposed_bits, state->narrow);
    shift += sv_transposed_product(basis, 0, state->narrow, state->scratch.sums);
    sv_rescale(state->scratch.sums, width, -shift);
    for (int32_t i = 0; i < width; i++) {
        u[i] = sv_clamp32(state->changes[i] - state->scratch.sums[i], SV_WIDE_LIMIT);
    }
    s->shift = sv_narrow(u, width, SV_NARROW_BITS, state->narrow);
}

static int32_t *projection_of(const search *s, int32_t electrode) {
    return s->state->projections + (ptrdiff_t)electrode * s->state->leave_out.factors.rows;
}

/* |u[S]|^2 + |L u[S]|^2, of the narrow u. */
static int64_t find_energy(search *s, int32_t electrode) {
    const sv_matrix *factors = &s->state->leave_out.factors;
    sv_halfword *picked = s->state->picked;
    int32_t *projection = projection_of(s, electrode);
    sv_gather(s->state->narrow, sv_eit_members(s->eit, electrode), s->eit->share, picked);
    const int64_t own = sv_energy(picked, s->eit->share);
    s->projection_shift = sv_product(factors, electrode, picked, projection);
    const int shift =
        s->projection_shift + sv_narrow(projection, factors->rows, SV_NARROW_BITS, picked);
    const int32_t up = sv_min((int32_t)(-2 * shift), SV_EIT_FIXED_LONGEST_SHIFT);
    return own + sv_scale(sv_energy(picked, factors->rows), (int)up);
}

/* A removed electrode keeps the entry in `energies` that it was removed for. */
static void score_electrodes(search *s) {
    find_residuals(s);
    for (int32_t e = 0; e < s->eit->electrodes; e++) {
        s->latest[e] = log_mean_square(find_energy(s, e), 1, s->shift);
        if (!sv_has_bit(s->removed, e)) {
            s->state->energies[e] = s->latest[e] - s->state->usual[e];
        }
    }
}

/* Of an electrode's measurements that no removed electrode shares. */
static squares intact_squares(const search *s, int32_t electrode) {
    const sv_halfword *own = sv_eit_members(s->eit, electrode);
    int32_t energy = 0;
    int32_t count = 0;
    for (int32_t i = 0; i < s->eit->share; i++) {
        if (s->cover[own[i]] == 0) {
            const int32_t u = s->state->narrow[own[i]];
            energy += u * u;
            count++;
        }
    }
    return (squares){energy, count};
}

/* Of the measurements that neither a removed electrode nor the candidate is part of. */
static squares squares_of_the_rest(const search *s, int32_t candidate) {
    const squares own = intact_squares(s, candidate);
    squares rest = {-own.energy, -own.count};
    for (int32_t i = 0; i < s->eit->width; i++) {
        if (s->cover[i] == 0) {
            const int32_t u = s->state->narrow[i];
            rest.energy += (int32_t)(u * u);
            rest.count++;
        }
    }
    return rest;
}

/* By energy for each intact measurement. A bad electrode beside a removed one has half its
 * measurements left, and would otherwise lose to the sound electrode beyond it. */
static int32_t best_candidate(const search *s) {
    int32_t best = 0;
    int32_t highest = INT32_MIN;
    for (int32_t e = 0; e < s->eit->electrodes; e++) {
        int32_t merit = s->latest[e] + s->state->hysteresis[e];
        if (s->removed != 0) {
            const int32_t intact = intact_squares(s, e).count;
            if (intact == 0) {
                continue;
            }
            merit -= sv_log2_q16(intact);
        }
        if (merit > highest) {
            best = e;
            highest = merit;
        }
    }
    return best;
}

static int32_t worst_removed(const search *s) {
    int32_t worst = NONE;
    for (int32_t e = 0; e < s->eit->electrodes; e++) {
        if (sv_has_bit(s->removed, e) && (worst == NONE || s->latest[e] > s->latest[worst])) {
            worst = e;
        }
    }
    return worst;
}

static bool passes_gate(const search *s, int32_t electrode, int32_t gate) {
    return s->latest[electrode] - s->state->usual[electrode] > gate;
}

/* The electrode to repair next, or NONE. What is left of an earlier one goes before any candidate.
 * Sets `*level` to the logarithm of the mean square of the rest. */
static int32_t choose(const search *s, int32_t gate, int32_t *level) {
    const int32_t candidate = best_candidate(s);
    const squares rest = squares_of_the_rest(s, candidate);
    *level = log_mean_square(rest.energy, rest.count, s->shift);
    const bool is_due = SV_EIT_FIXED_LEAST_LEFT_PARTS * rest.count >= s->eit->width &&
                        !sv_has_bit(s->removed, candidate) && passes_gate(s, candidate, gate);

    const int32_t earlier = worst_removed(s);
    if (earlier != NONE) {
        const int32_t behind = s->latest[candidate] - s->latest[earlier];
        if (behind < SV_EIT_FIXED_REMAINDER_OCTAVES * SV_EIT_FIXED_OCTAVE &&
            (is_due || passes_gate(s, earlier, gate))) {
            return earlier;
        }
    }
    return is_due ? candidate : NONE;
}

static void remove_electrode(search *s, int32_t electrode) {
    const sv_halfword *own = sv_eit_members(s->eit, electrode);
    s->removed |= sv_bit(electrode);
    s->order[s->removals++] = (uint8_t)electrode;
    for (int32_t i = 0; i < s->eit->share; i++) {
        if (s->cover[own[i]] == 0) {
            s->state->owners[own[i]] = (uint8_t)(electrode + 1);
        }
        s->cover[own[i]]++;
    }
}

/* y[S] -= u[S] + L'L u[S] */
static void subtract_leave_out(const search *s, int32_t electrode) {
    const sv_eit_fixed_noise *state = s->state;
    const sv_matrix *factors = &state->leave_out.factors;
    const sv_halfword *own = sv_eit_members(s->eit, electrode);
    int32_t *sums = state->scratch.sums;
    int shift = s->shift + s->projection_shift;
    shift += sv_narrow(projection_of(s, electrode), factors->rows, factors->transposed_bits,
                       state->picked);
    shift += sv_transposed_product(factors, electrode, state->picked, sums);
    sv_rescale(sums, s->eit->share, -shift);
    for (int32_t i = 0; i < s->eit->share; i++) {
        const int32_t at = own[i];
        state->changes[at] =
            sv_clamp32(state->changes[at] - state->residuals[at] - sums[i], SV_WIDE_LIMIT);
    }
}

/* Whether enough of the repair that an electrode brought lies in measurements that are its alone.
 */
static bool has_own_repair(const search *s, int32_t electrode) {
    const sv_eit_fixed_noise *state = s->state;
    const sv_halfword *own = sv_eit_members(s->eit, electrode);
    int32_t brought = 0;
    int32_t alone = 0;
    for (int32_t i = 0; i < s->eit->share; i++) {
        const int32_t at = own[i];
        if (state->owners[at] == electrode + 1) {
            const int32_t repair = sv_abs(state->scratch.unrepaired[at] - state->changes[at]) >>
                                   SV_EIT_FIXED_REPAIR_SHIFT;
            brought += repair;
            if (s->cover[at] == 1) {
                alone += repair;
            }
        }
    }
    return SV_EIT_FIXED_OWN_REPAIR_PARTS * alone > brought;
}

/* A sound electrode between two bad ones can be removed first. It shows once they are gone too:
 * little is then its alone. */
static void restore_explained(search *s, uint32_t known) {
    for (int32_t n = 0; n < s->removals; n++) {
        const int32_t e = s->order[n];
        const bool is_bad = sv_has_bit(known, e)
                                ? sv_eit_count_covered_once(s->eit, s->cover, e) != 0
                                : has_own_repair(s, e);
        if (!is_bad) {
            s->removed &= ~sv_bit(e);
            s->state->energies[e] = -SV_EIT_FIXED_INFINITE_LOG;
            sv_eit_count_cover(s->eit, s->removed, s->cover);
        }
    }
}

static bool is_far(const search *s, int32_t electrode) {
    const int32_t least = s->eit->electrodes >> SV_EIT_FIXED_FAR_SHIFT;
    for (int32_t other = 0; other < s->eit->electrodes; other++) {
        if (sv_has_bit(s->removed, other) && sv_eit_distance(s->eit, electrode, other) < least) {
            return false;
        }
    }
    return true;
}

/* Poor contact errs most where one bad electrode drives and another measures. Removing either
 * explains that, so a distant electrode that had nearly as much evidence is named as well. */
static void add_partner(search *s) {
    const sv_eit_fixed_noise *state = s->state;
    int32_t partner = NONE;
    int32_t best_merit = INT32_MIN;
    int32_t highest = INT32_MIN;
    for (int32_t e = 0; e < s->eit->electrodes; e++) {
        const int32_t merit = state->first_energies[e] + state->hysteresis[e];
        highest = sv_max(highest, state->first_energies[e]);
        if (is_far(s, e) && merit > best_merit) {
            partner = e;
            best_merit = merit;
        }
    }
    if (partner != NONE && state->first_energies[partner] > highest + state->limits->crossing) {
        s->removed |= sv_bit(partner);
        state->energies[partner] = state->first_energies[partner] - state->usual[partner];
    }
}

/* The changes of the known electrodes start from 0. */
static void remove_known(search *s, uint32_t known) {
    sv_eit_count_cover(s->eit, 0, s->cover);
    for (int32_t e = 0; e < s->eit->electrodes; e++) {
        s->state->energies[e] = -SV_EIT_FIXED_INFINITE_LOG;
        if (sv_has_bit(known, e)) {
            remove_electrode(s, e);
        }
    }
    for (int32_t i = 0; i < s->eit->width; i++) {
        if (s->cover[i] != 0) {
            s->state->changes[i] = 0;
        }
    }
}

sv_eit_removal sv_eit_search(const sv_eit *eit, const int32_t *since, int32_t gate,
                             uint32_t known) {
    const sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    search s = {.eit = eit, .state = state, .cover = state->leave_out.cover};
    sv_eit_changes(eit, since, state->changes);
    remove_known(&s, known);
    score_electrodes(&s);
    for (int32_t e = 0; e < eit->electrodes; e++) {
        state->first_energies[e] = s.latest[e];
    }

    int32_t rest = 0;
    int32_t next = choose(&s, gate, &rest);
    for (int round = 1; round < SV_EIT_FIXED_ROUNDS && next != NONE; round++) {
        if (!sv_has_bit(s.removed, next)) {
            remove_electrode(&s, next);
        }
        subtract_leave_out(&s, next);
        score_electrodes(&s);
        next = choose(&s, gate, &rest);
    }

    if (s.removed != 0) {
        sv_eit_changes(eit, since, state->scratch.unrepaired);
        restore_explained(&s, known);
    }
    if (s.removed != 0 && known == 0) {
        add_partner(&s);
    }
    return (sv_eit_removal){s.removed, sv_max(rest, s.power + state->limits->mismatch)};
}
