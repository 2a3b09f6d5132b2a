"""Open the dashboard, from a checkout or from an installed wheel."""

from pathlib import Path


def launch(streamlit_flags: list[str]) -> int:
    """Run Streamlit until it is stopped."""
    from streamlit.web import cli  # slow to import, and the other commands must work without it

    package = Path(__file__).parent.parent
    script = next(path for path in (package / "site" / "app.py", package.parent / "app.py") if path.exists())
    cli.main(["run", str(script), *streamlit_flags], prog_name="hospital-queue")
    return 0
