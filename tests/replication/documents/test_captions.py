import pytest

from mnk import DataError
from mnk.replication.config.captions import Captions
from mnk.replication.documents.exhibits import typeset_caption


def test_a_caption_is_found_by_the_figures_name():
    captions = Captions()
    captions.add("perf_{case}_m{j}", "errors of m{j} in {braces}.")
    captions.add("sweep_{cell}", "a sweep.")
    captions.add("sweep_summary", "All sweeps.")
    captions.add("ext_{study}", {"ext_unit": "Units."})
    found = captions.of(["perf_n_m1_m2", "sweep_standin_LoS", "sweep_summary", "ext_unit"])
    assert [typeset_caption(*caption).html for caption in found.values()] == [
        "Case n_m1: errors of <i>m</i><sub>2</sub> in {braces}.",
        "Cell standin_LoS (synthetic data, not measurements): a sweep.",
        "All sweeps.",
        "Units.",
    ]
    assert captions.without_wildcards == ["sweep_summary"]
    with pytest.raises(DataError, match="ext_other has no caption"):
        captions.of(["ext_other"])
