from scheduler.ui.text import md


def test_markup_is_escaped():
    assert md("![a](b)\n$5_$") == r"\!\[a\]\(b\) \$5\_\$"
