"""The released `Model` and `Trainer`, which stand for any method, still make their tables."""

from dataclasses import replace

import pytest
from sensorvet.bis.features import analyse
from sensorvet.bis.tail_tree import tail_tree

import sensorvet
from sensorvet.bis.model import Model
from sensorvet.bis.quantizer import TOP_HZ_WORD, to_table, tolerances_of
from sensorvet.bis.training import Trainer, limits_for, ordered_labels
from sensorvet.detection.registry import detector_for
from support import every_sweep


def test_a_model_without_tolerances_makes_a_table_of_the_first_release(synthetic):
    limits, sweeps = limits_for(synthetic), every_sweep(synthetic)
    groups = Trainer("default").groups(synthetic, limits)
    model = Model("default", ordered_labels(synthetic), limits, tail_tree(groups, groups))
    for each in (model, replace(model, limits=replace(limits, misfit=0))):
        table = to_table(each, {})
        floating = [each.classify(analyse(sweep, "default", limits)) for sweep in sweeps]
        assert [verdict.label for verdict in sensorvet.check(table, sweeps)] == floating
        assert ("clean" in floating) == (each is model)
    assert (detector_for(table).kernel_method, tolerances_of(table)) == ("tail", None)
    assert 2 ** (table.words("LIMS")[TOP_HZ_WORD] / 2**24) == pytest.approx(1e6)


def test_the_trainers_model_has_the_tolerances_of_its_table(synthetic):
    trainer, clean = Trainer("default", delay_ns=3), synthetic[0]
    model = trainer.fit([clean], "all-at-once", 0)
    assert tolerances_of(to_table(model, {})).usual_delay_ns == model.tolerances.usual_delay_ns == 3
    assert model.classify(trainer.analyse_for(model, clean.sweeps[0])) == "clean"
