"""Simulated peaks of a long motif, a shorter one, and a partner beside the first."""

LONG, SHORT, PARTNER = "TGGCCACCAGGGGGCGCTA", "ATGACTCATC", "TTTCGCGAATAG"


def opposite(text):
    return text[::-1].translate(str.maketrans("ACGT", "TGCA"))


def dna(rng, length):
    return "".join(rng.choice(list("ACGT"), length))


def put(text, word, at):
    return text[:at] + word + text[at + len(word) :]


def peaks(rng, counts, length=100):
    """So many of the long motif, of the short one and of neither."""

    def worn(word):
        return "".join(rng.choice(list("ACGT")) if rng.random() < 0.08 else b for b in word)

    texts = []
    for word, count in zip((LONG, SHORT, ""), counts, strict=True):
        for number in range(count):
            text = put(dna(rng, length), worn(word), length // 2 - rng.integers(15))
            if word == LONG and number % 3 == 0:
                text = put(text, worn(PARTNER), rng.integers(15))
            texts.append(opposite(text) if number % 2 else text)
    return texts


def write(path, texts):
    path.write_text("".join(f">s{i}\n{text}\n" for i, text in enumerate(texts)))
    return path
