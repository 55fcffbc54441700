import pytest
from program import Galerkit


@pytest.fixture
def galerkit(tmp_path):
    """The program, with an empty working directory."""
    return Galerkit(tmp_path)
