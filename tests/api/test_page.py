import matplotlib.pyplot as plt
import pytest

from tests.workflow.test_docs import PAGES, blocks


@pytest.mark.xdist_group("demo")
def test_every_example_of_the_page_runs(demo, monkeypatch, capsys):
    assert [page for page in PAGES if blocks(page, "python") and page != "docs/clusters.md"] == ["docs/api.md"]
    monkeypatch.chdir(demo)
    plt.switch_backend("agg")
    names = {}
    for block in blocks("docs/api.md", "python"):
        exec(block, names)
    assert [len(figure.axes) for figure in map(plt.figure, plt.get_fignums())] == [1, 3]
    plt.close("all")
    assert 0 < names["azul"].et_low_mm < names["azul"].et_mm < names["azul"].et_high_mm < 10
    assert names["grass"].item() == pytest.approx(3.9, abs=0.05)  # FAO-56, example 18
    assert names["rows"].et_mm.between(2, 8).all()
    assert (names["maps"].et_mm.to_numpy().reshape(2, 4).argsort() == range(4)).all()  # greener and cooler is wetter
    assert capsys.readouterr().out.splitlines()[-1].startswith("-0.")
