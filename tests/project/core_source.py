"""The core's source, read as text: its folders, what each may use, and what each file defines."""

import re
from dataclasses import dataclass
from pathlib import Path

EXT = Path(__file__).parents[2] / "ext"
_FUNCTION = re.compile(r"^(?:cdef [^(=\n]*?[ *]|def )(\w+)\(", re.MULTILINE)
_TYPE = re.compile(r"^cp?def (?:struct|enum|class) (\w+)", re.MULTILINE)
_ENUM = re.compile(r"^( *)(?:cp?def )?enum(?: \w+)?:.*\n((?:\1 +.*\n)+)", re.MULTILINE)
_VARIABLE = re.compile(r"^(?:cdef [^(=\n]*[ *\]])?([A-Z_]{3,})(?: =.*)?$", re.MULTILINE)
# At a line's end, or among the last arguments of a row in a table.
_VALUE = re.compile(r"(?<![.\w])(\w+_\w+)(?:(?:, [A-Z_]+)?\))?$", re.MULTILINE)
_NOT_CODE = re.compile(r'""".*?"""|"[^"\n]*"|\'[^\'\n]*\'|#[^\n]*', re.DOTALL)


@dataclass
class File:
    folder: str
    name: str
    text: str
    offers: set[str]  # the functions that other folders may call

    def __str__(self):
        return f"{self.folder}/{self.name}"

    @property
    def code(self):
        return _NOT_CODE.sub("", self.text)

    @property
    def functions(self):
        return set(_FUNCTION.findall(self.text))

    @property
    def types_and_constants(self):
        members = "".join(body for _, body in _ENUM.findall(self.code))
        return {
            *_TYPE.findall(self.code),
            *_VARIABLE.findall(self.code),
            *re.findall(r"^ +(\w+)", members, re.MULTILINE),
        }

    def uses(self, functions):
        """The capitalised names in it, and the functions that it calls or takes as a value."""
        code = self.code
        called = re.findall(r"(?<![.\w])(?<!def )(\w+)\(", code)
        taken = functions & set(_VALUE.findall(code))
        declared = set(re.findall(r"^ +\w[\w ]*[ *](\w+)(?:\(.*)?:?$", code, re.MULTILINE))
        return (set(called) | (taken - declared)) | set(re.findall(r"(?<![.\w])[A-Z]\w+", code))


def read_core(ext=EXT):
    """The files in the order of their includes, and by folder the others that it may use."""
    files, may_use = [], {}
    for folder in re.findall(r'include "(\w+)/contents.pxi"', (ext / "core.pyx").read_text()):
        contents = (ext / folder / "contents.pxi").read_text()
        listed = re.search(r"^# May use: (.+)", contents, re.MULTILINE)[1]
        may_use[folder] = set(may_use if listed == "all above" else listed.split(", "))
        for name, offers in re.findall(r'include "(.+)"\n((?:#  .*\n)*)', contents):
            text = (ext / folder / name).read_text()
            files.append(File(folder, name, text, set(re.findall(r"\w+", offers))))
    return files, may_use


def trespasses(files, may_use):
    """Each use of a name from a file that comes later, a closed folder, or outside the contents."""
    homes = {name: file for file in files for name in file.functions | file.types_and_constants}
    functions = {name for file in files for name in file.functions}
    for place, file in enumerate(files):
        for name in sorted(file.uses(functions) & homes.keys()):
            home = homes[name]
            if home.folder != file.folder and home.folder not in may_use[file.folder]:
                yield f"{file} uses {name}, but may not use {home.folder}/"
            elif name in functions and home in files[place + 1 :]:
                yield f"{file} calls {name}, which comes later"
            elif name in functions and home.folder != file.folder and name not in home.offers:
                yield f"{file} calls {name}, which {home.folder}/contents.pxi does not offer"
