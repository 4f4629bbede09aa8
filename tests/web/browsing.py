"""What a person does in the console."""

from playwright.sync_api import expect

DESKTOP = {"viewport": {"width": 1440, "height": 900}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
SECOND_TOKEN = "second-token"
TWO_PEOPLE = {
    "admin": "approval = true\n",
    "users": '{ name = "head", token_file = "second.token" },',
}


def home_of(gateway):
    return f"http://127.0.0.1:{gateway.admin_port}/"


def go(page, name):
    page.click(f"nav >> text={name}")
    expect(page.locator(f"[data-page={name.lower()}]")).to_be_visible()


def rows(page, panel):
    return page.locator(f"#{panel} tbody tr")


def press(page, panel, label, row=""):
    rows(page, panel).filter(has_text=row).get_by_role("button", name=f"{label}:").click()


def review(page, **typed):
    for name, text in typed.items():
        page.fill(f"dialog [name={name}]", text)
    page.click("#review")


def confirm(page, question):
    expect(page.locator("#question")).to_have_text(question)
    page.click("#confirm")
    expect(page.locator("dialog")).to_be_hidden()
