# What sets each data set apart from other factors' peaks.


if FACTORS:

    rule compendium:
        """Read the compendium's peaks, or else the data sets' own, once for all data sets."""
        input:
            peaks=list(map(local_file, LISTED_FACTORS)) or list(FACTORS),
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
            **needs(mem_mb=1000 + len(FACTORS), minutes=10 + len(FACTORS) / 50),
        params:
            factors=hidden(list(FACTORS.values())),
            named=[any(NAMED_COLUMNS) and source in PEAK_SOURCES for source in LISTED_FACTORS],
            settings=asdict(PROJECT.flank_settings),
            version=version_of("specific"),
        script:
            "../scripts/compendium.py"
