"""The page Mutations."""

import pandas as pd
import pytest

pytestmark = pytest.mark.browser


def test_from_the_heat_map_to_the_users_measurements(fitted, hairpin, tmp_path):
    app = fitted.go("Mutations")
    reference = hairpin.alignment.read_text().split()[1]
    sites = [f"{letter}{number}" for number, letter in enumerate(reference, 1)]
    assert app.traces("substitutions", "effects")[0]["x"] == sites

    singles = pd.read_csv(app.download(app.button("All single mutants"), tmp_path))
    mutant, effect = singles.loc[100, ["mutant", "effect"]]
    assert f"{mutant} has the effect {effect:+.2f}" in app.enter("Score a mutant", mutant).text()
    wrong = f"{'C' if reference[0] == 'A' else 'A'}1G"
    assert f"the reference has {reference[0]} at 1" in app.enter("Score a mutant", wrong).text()
    app.enter("Score a mutant", "")

    some = singles[::25]
    lines = [
        f"{m};{-e:.6f}".replace(".", ",") for m, e in zip(some.mutant, some.effect, strict=True)
    ]
    saved = "\r\n".join(["Mutant;<b>cost</b>", *lines, "A900G;1"]).encode("utf-16")
    app.upload("mutants", ("*scan*.csv", saved))
    summary = f"*scan*.csv: {len(some)} of {len(some) + 1} mutants are within the model"
    assert summary in app.text()
    assert "Spearman's ρ = -1.00" in app.plot("measurements").inner_text()
    assert "<b>cost</b>" in app.plot("measurements").inner_text()
    scored = pd.read_csv(app.download(app.button("The table with effects"), tmp_path))
    assert scored["effect"][:-1].tolist() == pytest.approx(some["effect"].tolist())

    app.upload("mutants", ("bad.csv", f"mutant\n{wrong}\n".encode()))
    assert f"bad.csv: {wrong}: the reference has" in app.text()
    assert summary in app.reload().text()
    assert summary not in app.press("Remove the table").text()
