"""The address that a class joins by."""

import html
import io
import os
import secrets

import segno

# The command leaves them in the environment, where each server process finds them.
_ADDRESS, _PASSWORD = "TMLAB_CLASSROOM_ADDRESS", "TMLAB_CLASSROOM_PASSWORD"
# Without those that look alike from the back of a room.
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"


def new_password() -> str:
    return "".join(secrets.choice(_LETTERS) for _ in range(8))


def announce(addresses: list[str], password: str) -> None:
    """Show the first address in the terminal, and have the page show it in Present."""
    os.environ.update({_ADDRESS: addresses[0], _PASSWORD: password})
    code = io.StringIO()
    segno.make(addresses[0], micro=False).terminal(code, border=2)
    print(code.getvalue(), f"Join at {addresses[0]}", sep="")
    if password:
        print(f"Password: {password}")
    if addresses[1:]:
        print("This machine is also at", ", ".join(addresses[1:]))
        print(
            "If the class is on one of those networks, start again with --join-at and its address."
        )
    print(flush=True)


def invitation_html() -> str:
    """Empty unless a classroom is being served."""
    if not (address := os.environ.get(_ADDRESS)):
        return ""
    code = segno.make(address, micro=False).svg_inline(omitsize=True, border=2, light="#fff")
    password = os.environ.get(_PASSWORD)
    lines = [address, *([f"Password: {password}"] if password else [])]
    return f"{code}<span>{'<br>'.join(map(html.escape, lines))}</span>"
