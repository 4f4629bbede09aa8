"""Validation against a client's data dictionary."""

import json

import pytest

from gateway.config.dictionary import load_dictionary
from tests.support.config_files import assert_problems, problems
from tests.support.conversation import BUY, VERSIONS, expect, refusals
from tests.support.dictionary import FILES
from tests.support.needs import acceptance_dir

SUB_IDS = "802=2|523=a|803=1|523=b|803=2"
FIELD = '<fields><field number="{}" name="A" type="STRING"/></fields>'
MESSAGE = '<header><field name="A"/></header><messages><message msgtype="0">{}</message></messages>'
CYCLE = '<components><component name="C"><component name="C"/></component></components>'


def validating(fix):
    paths = [str(acceptance_dir() / "dictionaries" / f"{name}.xml") for name in FILES[fix]]
    return f'fix = "{fix}"\ndictionary = {json.dumps(paths)}'


@pytest.mark.parametrize("fix", VERSIONS)
def test_valid_requests_of_every_kind_get_as_far_as_the_checks(make_rig, fix):
    client = make_rig(client=validating(fix)).client
    for literal, replies, _ in refusals(fix):
        client.send(literal)
        expect(client, *replies)


@pytest.mark.parametrize("fix", VERSIONS[1:])
def test_nested_groups_are_followed(make_rig, fix):
    rig = make_rig(client=validating(fix))
    for group, outcome in {
        f"453=2|448=X|452=3|{SUB_IDS}|448=Y|452=4|{SUB_IDS}": "35=D",
        "453=0": "35=D",
        f"453=2|448=X|452=3|{SUB_IDS}": "35=3|371=453|373=16",
        "453=1|448=X|448=Y": "35=3|371=453|373=16",
        "453=1|448=X|802=2|523=a|803=1": "35=3|371=802|373=16",
        "453=1|452=3|448=X": "35=3|371=453|373=15",
        "453=1|448=X|802=1|803=1|523=a": "35=3|371=802|373=15",
        "453=1|448=X|452=3|452=4": "35=3|371=452|373=13",
        "448=X": "35=3|371=448|373=2",
    }.items():
        assert rig.submit(f"{group}|{BUY}").has(outcome), group


def test_each_flaw_has_its_reason(make_rig):
    rig = make_rig(client=validating("FIX.4.4"))
    for fields, outcome in {
        f"{BUY}|18=1 G": "35=D",
        f"{BUY}|9001=x": "35=3|371=9001|373=0",
        BUY.replace("40=2|", ""): "35=3|371=40|373=1",
        f"{BUY}|112=x": "35=3|371=112|373=2",
        f"{BUY}|21=4": "35=3|371=21|373=5",
        f"{BUY}|18=1 ?": "35=3|371=18|373=5",
        f"{BUY}|114=y": "35=3|371=114|373=6",
        f"{BUY}|432=20250931": "35=3|371=432|373=6",
        f"{BUY}|58=a|58=b": "35=3|371=58|373=13",
    }.items():
        assert rig.submit(fields).has(outcome), fields
    assert rig.submit(BUY, type_="ZZ").has("35=3|373=11")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not a data dictionary"),
        ("<fix><fields>", "not a data dictionary"),
        ("<html/>", "it has no messages"),
        ('<!DOCTYPE fix [<!ENTITY a "b">]><fix>&a;</fix>', "not a data dictionary"),
        (f"<fix>{FIELD.format('x')}</fix>", "not a data dictionary"),
        (f"<fix>{FIELD.format(-1)}{MESSAGE.format('')}</fix>", "tag -1 is not between"),
        (f"<fix>{FIELD.format(2**40)}{MESSAGE.format('')}</fix>", "not a data dictionary"),
        (f"<fix>{MESSAGE.format('')}</fix>", "'A' is used but not defined"),
        (
            "<fix>" + FIELD.format(1) + CYCLE + MESSAGE.format('<component name="C"/>') + "</fix>",
            "a component contains itself",
        ),
    ],
    ids=[
        *("empty", "cut short", "other XML", "entity", "word for a tag", "negative tag"),
        *("huge tag", "undefined field", "cycle"),
    ],
)
def test_a_bad_dictionary_is_refused_with_its_cause(tmp_path, content, cause):
    path = tmp_path / "FIX44.xml"
    path.write_text(content)
    found = problems(load_dictionary, [path])
    assert_problems(found, cause)
    assert found[0].startswith(str(path))


def test_under_fixt_a_session_message_knows_only_the_transports_tags(make_rig):
    files = [
        str(acceptance_dir() / "dictionaries" / name) for name in ("FIXT11.xml", "FIX50SP2.xml")
    ]
    rig = make_rig(client=f'fix = "FIX.5.0SP2"\ndictionary = {files}')
    for field, reason in ("55=SAN", 0), ("58=text", 2):
        rig.client.send(f"35=0|{field}")
        rig.client.one(f"35=3|373={reason}")
