"""The report, in a real browser."""

import random
import shutil
from pathlib import Path
from urllib.parse import parse_qs, quote

import formulas
import pytest

import saec

EXAMPLES = Path(__file__).parents[3] / "docs/examples"
HOSTILE = "<!--<script>alert(1)<\\script>\"'&amp;#\\N"

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="no chromium on PATH")


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)


@pytest.fixture(scope="module")
def reports():
    """That of an example is made once."""
    return {}


@pytest.fixture
def browser(chromium, reports, run, tmp_path):
    """Opens a report. No page may raise an error, show a dialog, or ask for another file."""
    page, events = chromium.new_page(viewport={"width": 1300, "height": 800}), []
    page.set_default_timeout(20_000)
    for name in ("pageerror", "dialog"):
        page.on(name, lambda event: events.append(event))
    page.on("request", lambda request: "/r.html" in request.url or events.append(request))

    def browser(*arguments, **options):
        if (path := reports.get(arguments)) is None:
            run("report", *arguments, "-o", path := tmp_path / "r.html", **options)
        if isinstance(arguments[0], Path):
            reports[arguments] = path
        page.goto(path.as_uri())
        return page

    yield browser
    page.close()
    assert events == []


def is_in_view(page, side):
    inner, outer = (
        page.locator(f"#{side} {s}").first.bounding_box() for s in (".changed rect", "svg")
    )
    return inner["height"] > 18 and all(
        outer[a] <= inner[a] and inner[a] + inner[size] <= outer[a] + outer[size] + 1
        for a, size in (("x", "width"), ("y", "height"))
    )


def test_three_clicks_find_the_rule_behind_a_term(browser):
    page = browser(EXAMPLES / "pendulum.saec")
    page.click("#statements button:has-text('diff(L, b)')")
    page.locator("#formula [data-node]", has_text="cos").last.click()
    assert page.inner_text("#formula .lit").startswith("l1l2m2cos(")
    assert page.inner_text("#finding").startswith("Made by product_rule of the pass derivative.")
    page.click("#finding .link")
    assert page.inner_text("#title") == "product_rule" and "verified" in page.inner_text("#verdict")
    assert is_in_view(page, "before") and is_in_view(page, "after")

    shown = [page.inner_text(part) for part in ("#facts", "#term", "#formula .lit")]
    address = parse_qs(page.url.partition("#")[2])
    assert (address["statement"], address["pass"]) == (["11"], ["derivative"]) and address["node"]
    link = page.url
    page.goto("about:blank")
    page.goto(link)
    assert [page.inner_text(part) for part in ("#facts", "#term", "#formula .lit")] == shown


@pytest.mark.parametrize("width", [1300, 390])
def test_every_change_opens_in_view(browser, width):
    page = browser(EXAMPLES / "pendulum.saec")
    page.set_viewport_size({"width": width, "height": 800})
    page.reload()
    count = int(page.inner_text("#facts").split()[-1])
    for number in range(1, count + 1):
        assert f"change {number} of" in page.inner_text("#facts")
        assert is_in_view(page, "before") and is_in_view(page, "after")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.keyboard.press("ArrowRight")
    assert count > 20 and page.is_disabled("#next")
    page.check("#clerical")
    assert int(page.inner_text("#facts").split()[-1]) > count


def test_trees_fold_pan_and_zoom_and_the_theme_turns(browser):
    page = browser("-e", "diff(x^2*sin(3*x), x)")
    nodes = page.locator("#before [data-node]")
    whole = nodes.count()
    for count in (1, 3):
        page.locator("#before .toggle").first.click()
        assert nodes.count() == count < whole
    boxes = [page.get_attribute("#after svg", "viewBox")]
    page.hover("#after svg", position={"x": 5, "y": 5})
    page.mouse.down()
    page.mouse.move(1100, 700, steps=3)
    page.mouse.up()
    boxes.append(page.get_attribute("#after svg", "viewBox"))
    page.click("#after [data-view=in]")
    assert len({*boxes, page.get_attribute("#after svg", "viewBox")}) == 3
    light = page.evaluate("getComputedStyle(document.body).backgroundColor")
    page.click("#theme")
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") != light


@pytest.mark.parametrize(
    ("query", "source", "part", "text"),
    [
        ("potential :=", "potential :=", "#title", "as parsed"),
        ("trigsimp", "L :=", "#source", "trigsimp"),
        ("repeated derivative", "expand(", "#title", "repeated_derivative"),
        ("sin(-θ2(t) + theta1(t))", "expand(", "#finding", "chain_rule"),
        ("m2 * l2*l1", "expand(", "#term", "History"),
    ],
)
def test_search(browser, query, source, part, text):
    page = browser(EXAMPLES / "pendulum.saec")
    page.keyboard.press("/")
    page.keyboard.type(query)
    page.keyboard.press("Enter")
    assert page.inner_text("#source").startswith(source) and text in page.inner_text(part)
    page.fill("#search", "tanh(w)")
    page.wait_for_selector("text=Nothing found.")


@pytest.mark.parametrize(("flags", "status"), [([], 0), (["--verify"], 3)])
def test_it_opens_at_a_wrong_rewrite(browser, flags, status):
    source = "diff(x^3, x); degree(x, x) + exp(tan(2*y))"
    page = browser("-e", source, "--plugin", EXAMPLES / "plugin.py", *flags, status=status)
    assert (page.inner_text("#title"), page.inner_text("#verdict")) == ("tangent", "✗ wrong")
    assert "at y = " in page.inner_text("#summary")
    if not flags:
        page.keyboard.press("ArrowRight")
        assert (page.inner_text("#title"), page.inner_text("#verdict")) == ("degree", "? unchecked")


def test_it_ends_in_the_code(browser, run):
    page, titles = browser(EXAMPLES / "gradient.saec", "--emit", "c"), []
    page.click("#statements button >> nth=-1")
    while not page.is_disabled("#next"):
        page.click("#next")
        titles.append(page.inner_text("#title"))
    assert titles[-2:] == ["cse", "the output"]
    code = page.inner_text("#rewrite pre")
    assert "void step(" in code
    assert code in run("compile", EXAMPLES / "gradient.saec", "--emit", "c").stdout


def test_source_text_stays_text(browser, tmp_path):
    (tmp_path / HOSTILE).write_text(f"(f(y) + # </script>{HOSTILE}\n y)\n1 +* 2")
    (tmp_path / "p.py").write_text(
        f"""from saec.passes import Pass, Rule
mine = Pass({HOSTILE!r})
mine.rules.append(Rule({HOSTILE!r}, {HOSTILE!r}, lambda node: 1, ("f",)))
register = lambda pipeline: pipeline.insert(mine)"""
    )
    page = browser(HOSTILE, "--plugin", "p.py", status=1)
    assert "unexpected '*'" in page.inner_text("#messages")
    page.keyboard.press("ArrowUp")
    assert f"</script>{HOSTILE}" in page.inner_text("#source")
    assert page.inner_text("#title") == page.inner_text("#summary") == HOSTILE
    assert parse_qs(page.url.partition("#")[2])["pass"] == [HOSTILE] and "<" not in page.url
    page.fill("#search", HOSTILE)
    assert page.locator("#hits button").count() == 3
    for fragment in (
        f"statement=1&pass={quote(HOSTILE)}x&node={quote(HOSTILE)}",
        "statement=1&node=99999&change=99",
    ):
        page.goto(page.url.partition("#")[0] + "#" + fragment)
        page.reload()
        assert page.inner_text("#title") == HOSTILE
    assert page.locator("script").count() == 2


def test_the_page_replays_each_pass_and_writes_each_tree_truly(browser):
    draw = random.Random(5)
    lines = [
        f"diff({formulas.expression(draw, 3, ('sin', 'f', 'factorial'))}, x)" for _ in range(150)
    ]
    page = browser("-", input="\n".join(lines))
    found = page.evaluate(
        """INDEX.map((_, i) => new Statement(i)).map((s) => [
          s.stages.every((stage) => stage.isReplayed !== false),
          s.changes.every((c) => typeset(s.nodes, c.to) && s.history(c.to).events.length),
          s.changes.map((c) => asText(s.nodes, c.to, 1e5)),
        ])"""
    )
    for line, (is_replayed, has_history, texts) in zip(lines, found, strict=True):
        assert is_replayed and has_history, line
        assert set(map(saec.compile, texts)) == {saec.compile(line)}, line


@pytest.mark.parametrize(
    "source",
    [
        " + ".join(f"f{k}(a, g({'q*q' if k == 3000 else k}))" for k in range(5000)),
        "f(a, " * 3000 + "q*q" + ")" * 3000,
        "g(a, " * 12_000 + "q*q" + ")" * 12_000,
        "[expand((1 + x + y + z)^30), q*q]",
    ],
    ids=["wide", "deep", "deeper", "packed"],
)
def test_large_trees(browser, source, tmp_path):
    page = browser("-", input=source)
    assert page.inner_text("#title") == "merge_equal_bases"
    assert is_in_view(page, "before") and is_in_view(page, "after")
    page.click("#formula [data-node] >> nth=2")
    page.check("#clerical")
    while not page.is_disabled("#next"):
        page.click("#next")
    assert (tmp_path / "r.html").stat().st_size < 1_000_000
    assert page.locator("#before [data-node]").count() < 1000


def test_no_statements_and_a_notebook(browser, tmp_path):
    page = browser("-e", "")
    assert page.locator("#statements button").count() == 0
    page.set_content(saec.trace("x + x")._repr_html_())
    assert page.frame_locator("iframe").locator("#title").inner_text() == "merge_like_terms"


def test_a_rule_that_acts_within_an_operator_is_a_change_of_its_own(browser):
    rule = "assume(x > 0); rule split(a, b): ln(a*b) -> ln(a) + ln(b) if a > 0"
    page = browser("-e", f"{rule}; 1 + rewrite(ln(x*y), split)")
    assert page.inner_text("#title") == "split" and "verified" in page.inner_text("#verdict")
    assert "assuming x > 0" in " ".join(page.inner_text("body").split())
    assert is_in_view(page, "before") and is_in_view(page, "after")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#title") == "rewrite"
