import pytest

from tests.standin import World


@pytest.fixture
def new_world(write):
    """Makes a station on stand-in devices, commissioned on the Monday before January's test."""
    worlds = []

    def make(*arguments, commissioned=True, **options):
        worlds.append(world := World(*arguments, **options))
        if commissioned:
            world.commission()
        return world

    yield make
    for world in worlds:
        world.close()
