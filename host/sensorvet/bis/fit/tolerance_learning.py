"""Learning an instrument's noise and usual delay from its clean sweeps."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensorvet.bis.analysis import Analysis
from sensorvet.bis.fit.assessment import Assessment, grade
from sensorvet.bis.fit.schema import JUMP_SIGMAS
from sensorvet.bis.fit.tolerances import Tolerances, allowance
from sensorvet.bis.reasons import EXPLANATIONS
from sensorvet.bis.schema import Quality
from sensorvet.errors import InputError

# For the first look at the sweeps: any range of frequencies, and the delay always fitted.
EXPLORING = Tolerances(lowest_top_hz=1e-9, free_delay_hz=1e-9, lowest_fc_hz=1e-9)
# However quiet the training sweeps are, no limit falls below these. The misfit stays as it is,
# since it comes from the subject and not from the instrument.
TIGHTEST = Tolerances(jump=0.008, noise=0.002)
# A limit stands this far above the 99th percentile of the clean sweeps.
HEADROOM = 1.5
PHASE_HEADROOM = 1.125
# Smooth misfit can fake a phase of up to this many times its size in a short sweep.
FAKED_PHASE = 25
# No limit is learned above this share of |Z|, or so many radians.
LARGEST_LIMIT = 0.25

log = logging.getLogger(__name__)


def _sound(analyses: Sequence[Analysis], quiet: bool) -> list[Assessment]:
    """Those that are no worse than is typical of the set: a few bad ones must not set a limit."""
    loose = EXPLORING
    if left := [each.residuals for each in analyses if isinstance(each, Assessment)]:
        noise, smooth = np.median([(each.noise, each.smooth) for each in left], axis=0)
        # Twice the typical smooth part, within 1 to 3 times the default, and not under the noise.
        misfit = max(np.clip(2 * smooth, loose.misfit, 3 * loose.misfit), noise)
        loose = replace(loose, noise=max(loose.noise, 3 * noise), misfit=misfit)
    grades = [grade(each, loose) for each in analyses]
    reasons = Counter(each.reason for each in grades if each.quality == Quality.BAD)
    if 2 * reasons.total() > len(grades):
        why = EXPLANATIONS[reasons.most_common(1)[0][0]]
        raise InputError(
            f"only {len(grades) - reasons.total()} of the {len(grades)} sweeps of class clean "
            f"can be used: {why}"
        )
    if not quiet:
        for reason, count in reasons.items():
            log.warning("left out %d clean sweeps: %s", count, EXPLANATIONS[reason])
    return [
        each
        for each, graded in zip(analyses, grades, strict=True)
        if isinstance(each, Assessment) and graded.quality != Quality.BAD
    ]


def _usual_delay_ns(sound: Sequence[Assessment], top_hz: float, quiet: bool) -> float:
    delays = 1e9 * np.array([each.fit.delay_s for each in sound])
    usual = float(np.median(delays))
    if top_hz >= Tolerances.free_delay_hz:
        return usual
    smooth = np.median([each.residuals.smooth for each in sound])
    doubt = FAKED_PHASE * smooth / (2e-9 * np.pi * top_hz) + 2 * delays.std() / np.sqrt(len(sound))
    if abs(usual) > doubt:
        return usual
    if not quiet:
        log.info(
            "the sweeps are too short to show a delay under %.2g ns, so it is held at 0; "
            "give --delay-ns if you know it",
            doubt,
        )
    return 0.0


def learn_tolerances(
    analyses: Sequence[Analysis],
    top_hz: float,
    tightest: Tolerances = TIGHTEST,
    delay_ns: float | None = None,
    quiet: bool = False,
) -> Tolerances:
    """From clean sweeps that were assessed with `EXPLORING`, and whose usual top is `top_hz`.

    No limit is lower than in `tightest`. `delay_ns` is the usual delay, if it is known. Unless
    `quiet`, sweeps that are left out are logged.
    """
    sound = _sound(analyses, quiet)
    usual = _usual_delay_ns(sound, top_hz, quiet) if delay_ns is None else delay_ns
    learned = replace(tightest, usual_delay_ns=round(usual, 3))

    def limit(least: float, values: Sequence[float], headroom: float = HEADROOM) -> float:
        wanted = float(f"{headroom * np.percentile(values, 99):.2g}")
        return float(np.clip(wanted, least, LARGEST_LIMIT))

    left = [(each.residuals, allowance(each.fit.phase)) for each in sound]
    # The kernel allows for a sweep's own noise, so only what goes beyond it counts here.
    jumps = [
        each.jump - extra if each.jump > JUMP_SIGMAS * each.noise else 0 for each, extra in left
    ]
    misfits = [each.rms - each.noise - extra for each, extra in left]
    phases = [
        abs(each.fit.phase - learned.usual_phase(float(each.frequency_hz[-1]))) for each in sound
    ]
    return replace(
        learned,
        lowest_top_hz=min(tightest.lowest_top_hz, 0.9 * top_hz),
        lowest_fc_hz=min(tightest.lowest_fc_hz, min(each.fit.cole.fc for each in sound) / 4),
        clean_phase=limit(tightest.clean_phase, phases, PHASE_HEADROOM),
        misfit=limit(tightest.misfit, misfits),
        jump=limit(tightest.jump, jumps),
        noise=limit(tightest.noise, [each.noise for each, _ in left]),
    )
