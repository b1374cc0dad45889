import numpy as np
import pytest

import erlang_widgets as ew
from tests.core.problems import log_uniform

RNG = np.random.default_rng(0)
TRAFFIC = log_uniform(RNG, 1e-6, 1e6, 2000)
BLOCKING = np.exp(-log_uniform(RNG, 1e-6, 600, 2000))


def test_published_values():
    assert ew.servers_needed(10, 0.01) == pytest.approx(17.44497, abs=5e-6)
    assert ew.servers_needed(158.333, 0.03, integer=True) == 168
    assert ew.servers_needed(55, [0.02, 0.03, 0.04, 0.05], integer=True).tolist() == [
        66,
        64,
        62,
        61,
    ]
    assert ew.max_traffic(15, 0.01) == pytest.approx(8.108, abs=5e-4)
    assert ew.max_traffic(15, 1e-7) == pytest.approx(2.61, abs=5e-3)


def test_servers_round_trip():
    servers = ew.servers_needed(TRAFFIC, BLOCKING)
    np.testing.assert_allclose(ew.log_erlang_b(TRAFFIC, servers), np.log(BLOCKING), rtol=1e-11)


def test_traffic_round_trips():
    servers = ew.servers_needed(TRAFFIC, BLOCKING)
    np.testing.assert_allclose(ew.max_traffic(servers, BLOCKING), TRAFFIC, rtol=1e-11)


def test_carried_load_round_trips():
    servers = log_uniform(np.random.default_rng(1), 1e-3, 1e6, 2000)
    carried = ew.carried_traffic(TRAFFIC, servers)
    offered = ew.offered_traffic(carried, servers)
    # A nearly full group hardly tells one heavy traffic from another.
    conditioning = 1 + servers / (servers - carried)
    assert (np.abs(offered / TRAFFIC - 1) <= 1e-13 * conditioning).all()


@pytest.mark.parametrize("carried", [1e-305, 1e-9, 0.3, 1 - 1e-9, 1 - 2e-16])
def test_one_server_has_a_closed_form(carried):
    assert ew.offered_traffic(carried, 1) == pytest.approx(
        carried / (1 - carried), rel=1e-12, abs=0
    )
    assert ew.max_traffic(1, carried) == pytest.approx(carried / (1 - carried), rel=1e-12, abs=0)


@pytest.mark.parametrize(("carried", "servers"), [(1e-300, 1e-3), (9e-301, 1e-300), (9e6, 9e6 + 1)])
def test_extreme_carried_loads(carried, servers):
    offered = min(ew.offered_traffic(carried, servers), 1e7)
    assert ew.carried_traffic(offered, servers) == pytest.approx(carried, rel=1e-6, abs=0)


def test_whole_servers_on_both_sides_of_a_boundary():
    servers = np.ceil(ew.servers_needed(TRAFFIC, BLOCKING))
    for reached in (ew.erlang_b(TRAFFIC, servers), np.exp(ew.log_erlang_b(TRAFFIC, servers))):
        np.testing.assert_array_equal(ew.servers_needed(TRAFFIC, reached, integer=True), servers)
        tighter = ew.servers_needed(TRAFFIC, reached * (1 - 1e-9), integer=True)
        np.testing.assert_array_equal(tighter, servers + 1)


def test_nothing_needs_nothing():
    assert ew.servers_needed([0, 5], [0.01, 1]).tolist() == [0, 0]
    assert ew.max_traffic(0, 0.5) == 0
    assert ew.offered_traffic(0, [0, 3]).tolist() == [0, 0]
    assert type(ew.servers_needed(5, 0.1, integer=True)) is int


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (ew.servers_needed, (10, 2), "for 2%, write 0.02"),
        (ew.max_traffic, (10, [0.01, 5]), r"blocking\[1\] .* write 0.05"),
        (ew.servers_needed, (10, 0), "blocking must be above 0"),
        (ew.servers_needed, (10, np.nan), "blocking must be above 0 and at most 1, not nan"),
        (ew.servers_needed, (10, "2%"), "blocking must be a number, not '2%'"),
        (ew.max_traffic, (10, 1), "blocking must be below 1"),
        (ew.offered_traffic, ([1, 5], 5), r"carried\[1\] must be below the servers"),
    ],
)
def test_bad_input_names_its_cause(function, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        function(*arguments)
