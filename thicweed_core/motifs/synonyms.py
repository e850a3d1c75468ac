"""The gene symbols behind the names that people, HOMER and HOCOMOCO give to vertebrate factors.

Names are as `key_of` gives them. HOCOMOCO uses UniProt's mnemonics, which have five characters at
most, and so shorten the stems of large families.
"""

import re

# Each symbol, and then its other names.
_OTHER_NAMES = """
    AR ANDR, ARNT HIF1B, ATF6 ATF6A, BMAL1 ARNTL, BMAL2 ARNTL2, CBFB PEBB, CTCFL BORIS, DDIT3 CHOP,
    DMRTB1 DMRTB DMRT6, EPAS1 HIF2A, ESR1 ER ERA ERE, ESR2 ERB, ESRRA ERR1 ERRA, ESRRB ERR2,
    ESRRG ERR3 ERRG, FOS CFOS, FOSL1 FRA1, FOSL2 FRA2, HIVEP1 ZEP1, HIVEP2 ZEP2, JUN AP1 CJUN,
    KLF1 EKLF, MAF CMAF, MECOM EVI1, MLXIPL MLXPL CHREBP, MYB CMYB, MYBL1 MYBA AMYB,
    MYBL2 MYBB BMYB, MYC CMYC, MYCN NMYC, MYOD1 MYOD, NFE2L2 NRF2, NFKB1 P50, NFKB2 P52,
    NHLH1 HEN1, NHLH2 HEN2, NKX32 BAPX1, NR1D1 REVERB REVERBA, NR1H3 LXRA, NR1H2 LXRB, NR1H4 FXR,
    NR2C2 TR4, NR2F1 COT1 COUPTFI, NR2F2 COT2 COUPTFII, NR2F6 EAR2, NR3C1 GCR GR GRE, NR3C2 MCR,
    NR4A1 NUR77, NR5A1 STF1, NR5A2 LRH1, ONECUT1 HNF6, ONECUT2 HNF6B, PGR PR PRGR, POU1F1 PIT1,
    POU2F1 OCT1, POU2F2 OCT2, POU2F3 OCT11, POU3F1 OCT6, POU3F2 BRN2, POU3F3 BRN1, POU5F1 OCT4,
    PRDM1 BLIMP1, RBPJ SUH RBPJ1, REL CREL, RELA TF65 P65, REST NRSF, RHOXF1 RHXF1, RORC RORG RORGT,
    SNAI1 SNAIL1, SNAI2 SLUG, SPI1 PU1, TAL1 SCL, TBX21 TBET, TBXT T BRAC BRACHYURY,
    TCF12 HTF4 HEB, TCF3 TFE2 E2A, TCF4 ITF2, TFAP2C AP2G, TFCP2L1 TF2L1 TCFCP2L1,
    THRA THA, THRB THB, TP53 P53 TRP53, TP63 P63 TRP63, TP73 P73 TRP73, YBX1 YBOX1, YY1 TYY1,
    YY2 TYY2, ZBTB33 KAISO, ZBTB7A LRF, ZFP42 REX1, ZNF143 STAF, ZNF146 OZF, ZNF324 Z324A
"""
NICKNAMES = {
    name: symbol for symbol, *names in map(str.split, _OTHER_NAMES.split(",")) for name in names
}

_STEMS = {
    **{"ARI": "ARID", "BARH": "BARHL", "BC": "BCL", "BHA": "BHLHA", "BHE": "BHLHE", "COE": "EBF"},
    **{"CR3L": "CREB3L", "NDF": "NEUROD", "NF2L": "NFE2L", "NFAC": "NFATC", "NGN": "NEUROG"},
    **{"ONEC": "ONECUT", "PKNX": "PKNOX", "PRD": "PRDM", "SMCA": "SMARCA", "SRBP": "SREBF"},
    **{"SREBP": "SREBF", "STA": "STAT", "TF7L": "TCF7L", "THA": "THAP", "TWST": "TWIST"},
    **{"ZBT": "ZBTB", "ZKSC": "ZKSCAN", "ZSC": "ZSCAN", "ZSCA": "ZSCAN", "ZN": "ZNF", "Z": "ZNF"},
    **{"HME": "EN", "PHX": "PHOX", "PO": "POU", "AP": "TFAP"},
    **{f"HX{cluster}": f"HOX{cluster}" for cluster in "ABCD"},
}
_SHORTENED = re.compile(rf"({'|'.join(_STEMS)})(\d.*)")


def symbol_of(key: str) -> str:
    """`RELA` for `TF65` or `P65`, and `ZNF143` for `ZN143`. Any other name is its own symbol."""
    if key not in NICKNAMES and (short := _SHORTENED.fullmatch(key)):
        return _STEMS[short[1]] + short[2]
    return NICKNAMES.get(key, key)
