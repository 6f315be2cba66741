import shutil
import subprocess

import pytest

from feynbench.reports import write_report


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_page_stands_alone_and_keeps_text_as_text(frame_of, tmp_path):
    failed = {"label": "<i>x</i>", "status": "error", "message": "<b>no</b> memory"}
    frame = frame_of({}, failed, report={"plots": ["solved"], "formats": "svg"})
    frame.attrs["provenance"] = {"cpu": "Some CPU"}
    write_report(frame, tmp_path / "report")
    page = (tmp_path / "report/index.html").rename(tmp_path / "alone.html")
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    command = ["chromium", *flags, f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=90, check=True).stdout
    for text in ("&lt;i&gt;x&lt;/i&gt;", "<pre>&lt;b&gt;no&lt;/b&gt; memory</pre>", "Some CPU"):
        assert text in dom
    assert dom.count("src=") == dom.count('src="data:image/svg+xml') == 1
