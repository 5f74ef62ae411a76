"""The box that stabilises the duals of column generation."""

from unittest.mock import Mock

import numpy as np
import pytest

from ctvrp.lexi import tuning
from ctvrp.lexi.node.box import Box


def new_box():
    master = Mock(visits=np.zeros(0), value=100.0, uses_artificials=True)
    return Box(master, upper_bound=110), master


def test_it_narrows_while_the_bound_does_not_improve_but_never_closes():
    box, master = new_box()
    for _ in range(100 * tuning.BOX_PATIENCE):
        box.follow(50.0)
    steps = [call.args[0] for call in master.narrow_box.call_args_list]
    assert sum(steps) == pytest.approx(box.first_width - box.width)
    assert tuning.NARROWEST_BOX / tuning.BOX_GROWTH < box.width <= tuning.NARROWEST_BOX


def test_it_keeps_its_width_while_it_follows_better_duals():
    box, master = new_box()
    for step in range(5 * tuning.BOX_PATIENCE):
        box.follow(100 - 50 / 2**step)
    assert box.width == box.first_width and not master.narrow_box.called
