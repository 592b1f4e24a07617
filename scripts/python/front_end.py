"""Turns English or Russian text into MBROLA .pho rows with Festival's front end.

Usage: front_end.py en|ru <TEXT >TARGET.pho

The text reaches Festival as a file that its tokeniser reads, and never as part of a Scheme program.
"""

import re
import subprocess
import sys
import tempfile
import unicodedata
from collections.abc import Sequence
from pathlib import Path

VOICES = {
    "en": "(voice_cmu_us_slt_arctic_hts)",
    # The flag keeps the voice from loading its catalogue of units, which nothing here needs.
    "ru": "(set! msu_ru_nsh::clunits_prompting_stage t) (voice_msu_ru_nsh_clunits)",
}
PROGRAM = """
(require 'mbrola)
(Parameter.set 'Synth_Method (lambda (utterance) utterance))
(set! tts_hooks
  (list utt.synth (lambda (utterance) (save_segments_mbrola utterance "-") (format t "#\\n") utterance)))
(define (say_file name) (tts_file name 'fundamental) (format t ";end\\n"))
"""
PLAIN_MARKS = str.maketrans(
    {"‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "«": '"', "»": '"', "—": ", ", "–": "-", "ß": "ss", "æ": "ae"}
)
# Festival's Russian rules stop at any letter but their own.
CYRILLIC_OF_LATIN = dict(
    zip("abcdefghijklmnopqrstuvwxyz", [*"абкдефгхи", "дж", *"клмнопкрстувв", "кс", *"из"], strict=True)
)


class FrontEndError(Exception):
    pass


def without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def english_text(text: str) -> str:
    return re.sub(r"[^\n!-~]|[][{}<>\\`]", " ", without_accents(text))


def russian_text(text: str) -> str:
    text = "".join(c if c in "йЙёЁ" else without_accents(c) for c in unicodedata.normalize("NFC", text))
    text = re.sub("[A-Za-z]", lambda letter: CYRILLIC_OF_LATIN[letter[0].lower()], text.replace("%", " процентов "))
    text = re.sub("[0-9]{10,}", lambda digits: " ".join(digits[0]), text)  # It has no words for so large a number.
    # A word, with its hyphens and stress marks, or a number; then its punctuation.
    tokens = re.findall(r"(\+?[а-яё]+(?:[-+][а-яё]+)*|[0-9]+)|([.,!?:;()]| - )", text, re.IGNORECASE)
    spoken = ""
    for word, mark in tokens:
        if word:
            spoken += " " + word
        elif spoken[-1:].isalnum():
            spoken += mark if mark in ".!?:;" else ","
    return spoken


def readable_text(text: str, language: str) -> str:
    """Keeps what Festival's rules for the language can read, and names the words that they cannot."""
    clean = english_text if language == "en" else russian_text
    text = text.translate(PLAIN_MARKS)
    lost = [word for word in re.findall(r"[^\W_]+", text) if not clean(word).strip()]
    readable = clean(text)
    name = "English" if language == "en" else "Russian"
    if not any(c.isalnum() for c in readable):
        raise FrontEndError(f"the text has no word that can be read as {name}")
    if lost:
        print(f"Left out, since they cannot be read as {name}: {' '.join(lost[:10])}", file=sys.stderr)
    return readable


def texts_to_targets(texts: Sequence[str], language: str) -> list[str]:
    """One .pho text for each text, from one run of Festival."""
    with tempfile.TemporaryDirectory() as folder:
        program = VOICES[language] + PROGRAM
        for number, text in enumerate(texts):
            Path(folder, f"{number}.txt").write_text(readable_text(text, language) + "\n", encoding="utf-8")
            program += f'(say_file "{number}.txt")\n'
        Path(folder, "say.scm").write_text(program, encoding="utf-8")
        run = subprocess.run(
            ["festival", "--batch", "say.scm"], cwd=folder, capture_output=True, encoding="utf-8", errors="replace"
        )
    targets = run.stdout.split(";end\n")[:-1]
    if run.returncode != 0 or len(targets) != len(texts) or "no rule matches" in run.stderr:
        raise FrontEndError(f"Festival could not read the text: {run.stderr.strip()}")
    # The Russian voice's pitch is a straight line from 130 to 110 Hz, which would only mislead the choice of units.
    kept_fields = 2 if language == "ru" else None
    return ["".join(" ".join(row.split()[:kept_fields]) + "\n" for row in pho.splitlines() if row) for pho in targets]


def main() -> None:
    try:
        print(texts_to_targets([sys.stdin.buffer.read().decode("utf-8-sig")], sys.argv[1])[0], end="")
    except UnicodeDecodeError:
        sys.exit("speak: the text is not UTF-8")
    except FrontEndError as error:
        sys.exit(f"speak: {error}")


if __name__ == "__main__":
    main()
