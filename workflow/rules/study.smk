# The built-in study, which runs when the config names no data sets.

from thicweed_core.pipeline.study import layout

if PROJECT.simulated:

    rule simulate_study:
        """Simulate a genome with genes, peaks and tracks, and record what was planted."""
        input:
            changed=if_changed("simulate_study"),
        output:
            files=layout.study_files(OUT / layout.FOLDER),
        log:
            OUT / "logs/simulate_study.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1000, minutes=10),
        params:
            version=version_of("study"),
        script:
            "../scripts/simulate_study.py"
