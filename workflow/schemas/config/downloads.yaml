properties:
  encode_url:
    type: string
    pattern: "^https?://[^\\s{}/][^\\s{}]*$"
    default: https://www.encodeproject.org
    description: Give the address of the ENCODE portal or of a mirror.
  ucsc_url:
    type: string
    pattern: "^https?://[^\\s{}/][^\\s{}]*$"
    default: https://hgdownload.soe.ucsc.edu/goldenPath
    description: Give the address of the folder that holds hg19/ and hg38/.
  allow_revoked:
    type: [boolean, array]
    items:
      type: string
      pattern: "^ENC(FF|SR)[0-9]{3}[A-Z]{3}$"
    default: false
    description: Give true, false, or the accessions of the revoked files to use.
  download_retries:
    type: integer
    minimum: 0
    maximum: 100
    default: 6
    description: Give a whole number from 0 to 100.
  download_timeout:
    type: number
    exclusiveMinimum: 0
    maximum: 86400
    default: 60
    description: Give the seconds to wait for a silent server.
  local_downloads:
    type: boolean
    default: true
    description: Give true to download on the login node, or false to download in cluster jobs.
