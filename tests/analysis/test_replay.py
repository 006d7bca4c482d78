"""A replayed scenario equals the same scenario posted by the rules."""

import pickle

import numpy as np
import pytest

from ledger.assumptions.loading import build_project, load_project
from ledger.assumptions.starting import EXAMPLES
from ledger.core.amounts import is_nil
from ledger.core.money import money
from ledger.core.replay import Replay
from ledger.core.taped import NotTapedError, Tape
from ledger.solvers.deal import signed
from reports.analysis import draws
from reports.analysis.batches import SHORTFALL, figures_of, main_indicators
from reports.analysis.factors import applicable, factor_of
from reports.analysis.replaying import replayed, taped
from reports.analysis.risk import risk
from reports.analysis.sampling import Sample
from reports.indicators.definitions import indicators_of
from tests.random_projects import random_project

BANKABLE = EXAMPLES / "bankable/project.toml"
pytestmark = pytest.mark.filterwarnings("error")


def test_a_replay_rounds_halves_away_from_zero():
    tape = Tape()
    replay = Replay(tape, {"half": money(tape.given(np.array([1.0, 2.0])) / 2)})
    assert replay.of([np.array([1.0, 5.0, 0.9999999999999999])])[0]["half"].tolist() == [1, 3, 0]
    assert replay.of([np.array([-1.0, -5.0, 5.0])])[0]["half"].tolist() == [-1, -3, 3]
    assert pickle.loads(pickle.dumps(replay)).of([np.array([7.0])])[0]["half"].tolist() == [4]


def test_a_scenario_strays_if_skipped_work_was_needed_or_its_money_is_too_large():
    tape = Tape()
    cash = money(tape.given(np.array([1.0, 2.0])))
    assert is_nil(np.minimum(cash, 0))
    _, strays = Replay(tape, {"cash": cash}).of([np.array([3.0, -1.0, 1e15, np.nan])])
    assert strays.tolist() == [False, True, True, True]


@pytest.mark.parametrize("look", [float, bool, np.sort, np.max, lambda x: x[0], lambda x: x + np.ones(2)])
def test_a_tape_refuses_what_it_could_not_do_again(look):
    with pytest.raises(NotTapedError):
        look(Tape().given(np.ones(2)))


@pytest.mark.parametrize("seed", range(5))
def test_every_indicator_of_a_replay_is_that_of_a_batch(seed):
    project = signed(build_project(random_project(seed))).project
    factors = [factor_of(project, name) for name in applicable(project) if name != "construction-period"]
    generator, keys = np.random.default_rng(seed), list(indicators_of(project))
    scales = {factor: generator.uniform(0.8, 1.2, 200) for factor in factors}
    replay = taped(project, {factor: each[:100] for factor, each in scales.items()}, keys)
    (found, strays), posted = replayed(replay, scales), figures_of(project, scales, keys)
    assert not strays[:100].any() and not strays[100:].all()
    for key, values in posted.items():
        assert np.array_equal(found[key][~strays], values[~strays], equal_nan=True), key


def test_the_bankable_example_is_replayed():
    project = signed(load_project(BANKABLE)).project
    scales, _ = Sample(project, 100, 1).scales(np.arange(100))
    assert not replayed(taped(project, scales, main_indicators(project)), scales)[1].any()


def test_a_run_is_the_same_with_and_without_a_tape(monkeypatch):
    cost = {"varies": "investment", "distribution": "normal", "sd": "60%"}
    water = {"varies": "energy", "distribution": "normal", "sd": "20%", "each_year": True}
    project = build_project(random_project(1) | {"risk": {"cost": cost, "water": water}})
    posted, done = risk(project, 3000), []
    monkeypatch.setattr(draws, "_WORTH_TAPING", 1000)
    again = risk(project, 3000, progress=done.append)
    assert again == posted and posted.clipped
    assert 1500 < done[0] < done[-1] == 3000  # most were replayed, and some strayed


def test_a_scenario_out_of_range_leaves_its_neighbours_as_they_are_alone():
    project = signed(build_project(random_project(1))).project
    factor, scales = factor_of(project, "investment"), np.array([0.9, 1e12, 1.0, 1.1, 1.2])
    together = figures_of(project, {factor: scales}, ["fnpv"])
    alone = [figures_of(project, {factor: scales[at : at + 1]}, ["fnpv"])["fnpv"][0] for at in range(5)]
    assert np.array_equal(together["fnpv"], alone, equal_nan=True)
    assert np.isnan(together[SHORTFALL]).tolist() == [False, True, False, False, False]
