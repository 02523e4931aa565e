"""Training and measuring the ECG rules. tests/accuracy holds their accuracy on real data."""

import numpy as np
import pytest

import sensorvet
from sensorvet import InputError, ReadOptions, channels
from sensorvet.channels.ecg import evaluation, features
from sensorvet.channels.ecg.cases import cases_of
from sensorvet.channels.ecg.quantizer import to_table
from sensorvet.channels.ecg.records import Record
from sensorvet.channels.ecg.training import fit
from sensorvet.channels.leads import LEADS, swap_matrix
from sensorvet.channels.schema import Grade
from sensorvet.detection.registry import detector_for
from sensorvet.detection.sensor_scores import scores_of
from sensorvet.formats.signals import read_signals
from support import cli, json_lines, write_signals

HEADER = ",".join(["record", "quality", *LEADS])
OPTIONS = ReadOptions(rate=500, unit="uV")


def patient(seed):
    ecg = channels.simulate(3, seed)
    gains = np.append([1] * 6, np.random.default_rng(seed).uniform(0.7, 1.4, 6))
    return sensorvet.Signals.of(ecg.samples * gains * 1000, LEADS, "uV", 500)


@pytest.fixture(scope="module")
def records():
    return [Record(patient(seed), np.zeros(12, bool)) for seed in range(15)]


@pytest.mark.slow
@pytest.mark.parametrize("leads", [LEADS, ("III", "aVR", "V3", "V4", "V5", "V6")], ids=len)
def test_the_kernel_follows_its_float_model(records, leads):
    model, rng = fit(cases_of(records)), np.random.default_rng(0)
    table, present = to_table(model, {}), np.isin(LEADS, leads)
    samples = np.vstack([patient(seed).samples for seed in range(20, 24)])
    samples[1500:3000] = samples[1500:3000] @ swap_matrix(("V5", "V6"))
    samples[3000:4500, 9] += 30 * rng.normal(size=1500).cumsum()
    samples[4400:5000, 10] = 0
    recording = sensorvet.Signals.of(samples[:, present], leads, "uV", 500)
    fixed = detector_for(table).records(recording, 1500)
    exact = model.judge(features.all_windows(samples, 1500), present)
    assert scores_of(table, fixed) == pytest.approx(exact.scores, rel=0.03, abs=0.01)
    assert fixed["swapped"].tolist() == exact.swapped.tolist() == [0, 0b110000000, 0, 0]
    assert (fixed["grade"] == Grade.UNACCEPTABLE).tolist() == exact.unacceptable.tolist()


@pytest.mark.slow
def test_no_record_is_judged_by_a_table_that_saw_it(records, monkeypatch):
    trained, judged, judge = [], [], evaluation._Judges.__call__

    def fit_and_note(cases):
        faults = (cases.chest_motion, cases.limb_motion, cases.interference)
        trained.append({int(number) for faulty in faults for number in faulty.record})
        assert len(cases.windows.length) == len(trained[-1])
        return fit(cases)

    def judge_and_note(self, ecgs, *others, **named):
        own = {
            n for n, r in enumerate(records) for x in ecgs if np.array_equal(x, r.signals.samples)
        }
        judged.extend(own)
        assert not own & trained[-1]
        return judge(self, ecgs, *others, **named)

    monkeypatch.setattr(evaluation, "fit", fit_and_note)
    monkeypatch.setattr(evaluation._Judges, "__call__", judge_and_note)
    assert channels.evaluate_ecg(records)["specificity"]["leads"] == 15 * 12
    assert sorted(judged) == list(range(15))


def test_labels_name_files_and_arrays_and_may_be_blank(tmp_path, caplog):
    write_signals(tmp_path / "a.csv", patient(0))
    np.savez(tmp_path / "records.npz", b=patient(1).samples)
    (tmp_path / "labels.csv").write_text(
        f"Ward 3\n{HEADER}\na,good,1{',0' * 11}\nb,unacceptable{',' * 12}\n"
    )
    a, b = channels.read_labelled(tmp_path / "labels.csv", OPTIONS)
    assert (a.bad.nonzero()[0].tolist(), a.marked, a.acceptable) == ([0], True, None)
    assert "line 3: 'good' is no grade" in caplog.text
    assert (b.marked, b.acceptable) == (False, False)
    assert b.signals.samples == pytest.approx(patient(1).samples)


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("", "names no record"),
        (f"a,acceptable,2{',0' * 11}", "line 2: each of the 12 leads"),
        (f"a,fine{',' * 12}", "quality of acceptable or unacceptable"),
        (f"c,acceptable{',' * 12}", "no file of record c"),
    ],
)
def test_bad_labels_are_refused(row, complaint, tmp_path):
    write_signals(tmp_path / "a.csv", patient(0))
    (tmp_path / "labels.csv").write_text(f"{HEADER}\n{row}\n")
    with pytest.raises(InputError, match=complaint):
        channels.read_labelled(tmp_path / "labels.csv", OPTIONS)


def test_what_is_too_little_is_refused(records, tmp_path):
    with pytest.raises(InputError, match="10 records with no bad lead; got 9"):
        channels.train_ecg(records[:9])
    brief = records[0].signals.holding(records[0].signals.samples[:900])
    with pytest.raises(InputError, match="3 s or more"):
        channels.train_ecg([*records, Record(brief, records[0].bad)])
    with pytest.raises(InputError, match="no folder of WFDB records"):
        channels.read_sound(tmp_path)
    np.save(tmp_path / "motion.npy", np.arange(100.0))
    with pytest.raises(InputError, match="10 s or more"):
        channels.read_motion(tmp_path / "motion.npy")
    assert "--sound needs a folder" in cli("evaluate", "channels", tmp_path, "--sound", "x").stderr


def test_patients_from_other_instruments_pass_at_any_rate(data):
    table = sensorvet.load_table("builtin:ecg")
    paths = sorted((data / "ecg").glob("ptb*/*.hea"))
    said = [sensorvet.check(table, read_signals(path)) for path in paths]
    assert len(said) == 12
    assert {verdict.verdict for each in said for verdict in each} == {"ok"}
    spans = [(verdict.details["start"], verdict.details["stop"]) for verdict in said[0][::3]]
    assert spans == [(0, 10000), (30000, 38400)]


def test_a_bare_challenge_file_is_read_with_notices(data):
    done = cli("check", "builtin:ecg", data / "ecg/cinc2011/2989538.txt", "--json")
    assert set(json_lines(done)[0]["sensors"]) == {"V4", "V5", "V6"}
    for hint in ("in order as I, II", "5uV; --unit", "500 Hz; --rate"):
        assert hint in done.stderr
