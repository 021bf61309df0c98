"""Help, and each panel's link, lead to the manual that the server has."""

import re

from playwright.sync_api import expect

from tmlab.page.workbench import Workbench


def test_help_opens_the_manual_and_every_link_in_it_leads_somewhere(tab, server):
    with tab.page.context.expect_page() as opened:
        tab.page.get_by_role("link", name="Help").click()
    page = opened.value
    expect(page.get_by_role("heading", name="TMA Lab manual")).to_be_visible()
    panels = [task.manual for task in Workbench().tasks.values() if task.hint]
    waiting = {
        server.url + re.sub("(#|$)", r".html\1", f"manual/{name}", count=1) for name in panels
    }
    waiting, seen = waiting | {page.url}, set()
    while waiting:
        seen.add(address := waiting.pop())
        assert page.request.get(address).ok, address
        if ".html" in address:
            page.goto(address)
            anchor = address.partition("#")[2]
            assert not anchor or page.locator(f"[id='{anchor}']").count() == 1, address
            found = page.evaluate(
                "[...document.links, ...document.images].map(e => e.href ?? e.src)"
            )
            waiting |= {each for each in found if each.startswith(server.url)} - seen
    assert len(seen) > 30
    page.goto(server.url + "manual/theory.html")
    expect(page.locator("math").first).to_be_visible()
    page.get_by_label("Search").fill("feed efficiency")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Theory and conventions")).to_be_visible()
    expect(page.get_by_role("heading", name="API reference")).to_be_visible()
    page.goto(server.url + "manual/search.html?q=<b>bold")
    expect(page.get_by_role("heading")).to_have_text("Search: <b>bold")
    for name in ("conf.py", "nothing.html", "..%2FREADME.html"):
        assert page.request.get(f"{server.url}manual/{name}").status == 404
    page.close()


def test_a_methods_panel_names_its_paper_and_its_page(tab):
    tab.task("Suppress")
    expect(tab.page.get_by_text("After Poli et al., 2010.")).to_be_visible()
    link = tab.page.get_by_role("link", name="Manual")
    expect(link).to_have_attribute("href", "/manual/methods/suppression.html")
