# The workflow is workflow/Snakefile. From here, Snakemake also finds the folder profiles/.
workflow.include("workflow/Snakefile", overwrite_default_target=True)
