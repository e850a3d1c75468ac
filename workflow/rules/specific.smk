# What sets each data set apart from other factors' peaks.


if LISTED_FACTORS:

    rule compendium:
        """Read the compendium's peaks, once for all data sets."""
        input:
            peaks=list(map(local_file, LISTED_FACTORS)),
            genome=GENOME,
            blacklist=BLACKLIST,
            indexed=CHROMOSOMES,
            changed=if_changed("compendium"),
        output:
            compendium=COMPENDIUM,
        log:
            OUT / "logs/compendium.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1000 + len(LISTED_FACTORS), minutes=10 + len(LISTED_FACTORS) / 50),
        params:
            factors=lambda _: list(LISTED_FACTORS.values()),
            named=[any(NAMED_COLUMNS) and source in PEAK_SOURCES for source in LISTED_FACTORS],
            settings=asdict(PROJECT.flank_settings),
            version=version_of("specific"),
        script:
            "../scripts/compendium.py"

elif OWN_COMPENDIUM:

    rule own_compendium:
        """Let the data sets' own peaks serve as the compendium."""
        input:
            peaks=[path for each in OWN_COMPENDIUM for path in in_dataset(each.id, "peaks.tsv")],
            genome=GENOME,
            blacklist=BLACKLIST,
            changed=if_changed("own_compendium"),
        output:
            compendium=COMPENDIUM,
        log:
            OUT / "logs/compendium.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1000 + len(OWN_COMPENDIUM), minutes=10 + len(OWN_COMPENDIUM) / 50),
        params:
            factors=lambda _: [each.factor for each in OWN_COMPENDIUM],
            settings=asdict(PROJECT.flank_settings),
            version=version_of("specific"),
        script:
            "../scripts/compendium.py"
