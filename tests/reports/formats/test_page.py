import re
from html import unescape

from feynbench.reports import write_report


def page_of(frame, folder):
    write_report(frame, folder)
    return (folder / "index.html").read_text()


def test_page_stands_alone_and_keeps_text_as_text(frame_of, tmp_path):
    failed = {"label": "<i>x</i>", "status": "error", "message": "<b>no</b> memory"}
    frame = frame_of({}, failed, report={"plots": ["solved"], "formats": "svg"})
    frame.attrs["provenance"] = {"cpu": "Some CPU"}
    page = page_of(frame, tmp_path)
    for text in ("&lt;i&gt;x&lt;/i&gt;", "<pre>&lt;b&gt;no&lt;/b&gt; memory</pre>", "Some CPU"):
        assert text in page
    assert page.count("src=") == page.count('src="data:image/svg+xml') == 1
    assert "<i>" not in page


def test_cells_read_whole_and_the_check_is_counted(paper_frame, tmp_path):
    page = page_of(paper_frame, tmp_path)
    cells = [unescape(re.sub("<.*?>", "", c)).strip() for c in re.findall("<td.*?</td>", page)]
    assert {"0.162/32.4*", "0.0540/10.8†"} <= set(cells)
    assert '"warning">Of 105 answers, 104 agree, 1 disagrees and 0 went unchecked.' in page


def test_shipped_records_do_not_pass_for_the_readers(frame_of, tmp_path):
    frame = frame_of({})
    assert "not on yours" not in page_of(frame, tmp_path)
    frame.attrs["shipped"] = True
    assert "not on yours" in page_of(frame, tmp_path)
