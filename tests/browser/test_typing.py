"""The text boxes and the notices, on a connection whose round trip takes 400 ms."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.every_version

_SLOW_CONNECTION = """() => {
  const {send} = WebSocket.prototype
  WebSocket.prototype.send = function (data) { setTimeout(() => send.call(this, data), 400) }
}"""


@pytest.fixture
def slow(visit):
    page = visit()
    page.page.evaluate(_SLOW_CONNECTION)
    return page


def test_a_reply_never_rewrites_a_slider_box_that_is_being_edited(slow):
    keyboard = slow.page.keyboard
    slow.entry("α₁").fill("0.5")
    slow.entry("α₂").select_text()
    slow.entry("α₂").focus()
    keyboard.type("-1.25", delay=250)
    keyboard.press("Enter")
    slow.expect_link(alpha1="0.5", alpha2="-1.25")

    # The reply changes the very box that has the focus, before the first key is pressed.
    slow.entry("ρ").fill("0.25")
    slow.entry("Ω₁₂").select_text()
    slow.entry("Ω₁₂").focus()
    expect(slow.entry("Ω₁₂")).to_have_value("0.25")
    keyboard.type("0.1\n")
    slow.expect_link(Omega12="0.1")

    # The visitor goes on typing after a value that will be refused.
    slow.type("τ", "-")
    keyboard.type("2.125\n", delay=250)
    slow.expect_link(tau="-2.125")
    expect(slow.page.get_by_text("Not changed")).to_be_hidden()


def test_a_reply_never_rewrites_an_option_box_and_a_success_removes_a_refusal(slow):
    keyboard, box = slow.page.keyboard, slow.page.get_by_role("textbox", name="Values of τ")
    box.fill("1.0")
    keyboard.type("\n; 2.5\n", delay=200)
    slow.expect_link(tau_values="1,2.5")
    expect(box).to_have_value("1, 2.5")

    box.fill("many")
    keyboard.press("Enter")
    expect(slow.page.get_by_text("“many” is not a number")).to_be_visible()
    expect(box).to_have_value("1, 2.5")
    box.fill("3")
    keyboard.press("Enter")
    expect(slow.page.get_by_text("“many” is not a number")).to_be_hidden(timeout=8000)


def test_back_undoes_a_loaded_file_and_reset_clears_the_target(visit):
    page = visit("alpha1=7&target=xi1&target_se=0.1")
    page.load("alpha1=1&tau=-2")
    page.page.go_back()
    expect(page.entry("α₁")).to_have_value("7")
    page.expect_link(target="xi1", target_se="0.1")
    page.button("Reset").click()
    page.expect_link(alpha1="2", target=None, target_se=None)
