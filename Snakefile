# As workflow/Snakefile. From here, Snakemake also finds the folder profiles/.


include: "workflow/rules/stages.smk"


rule all:
    input:
        get_results,
