import json

import pandas as pd
import pytest

from hospital_queue.cli import main


@pytest.fixture
def command(capsys, tmp_path):
    def command(source, *flags):
        if isinstance(source, pd.DataFrame):
            source.to_csv(tmp_path / "log.csv", index=False)
            source = tmp_path / "log.csv"
        status = main(["fit", str(source), "--json", *flags])
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else err

    return command
