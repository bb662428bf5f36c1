// The GE-635's instruction word and operation codes, for the processor and the assembler.

import { layout } from './word.ts';

export const instructionWord = layout({ address: [0, 17], opcode: [18, 26], inhibit: [28, 28], tag: [30, 35] });

/**
 * The instructions, grouped by the tags that they accept. Codes are in octal, and `n` stands for each index register.
 */
const CODES = {
  /** These accept every modifier. */
  any: `LDA=235 LDQ=236 LCA=335 LCQ=336 ADA=075 ADQ=076 ADLA=035 ADLQ=036 AWCA=071 AWCQ=072 SBA=175 SBQ=176 SBLA=135
    SBLQ=136 SWCA=171 SWCQ=172 DIV=506 DVF=507 NEG=531 NEGL=533 ANA=375 ANQ=376 ORA=275 ORQ=276 ERA=675 ERQ=676
    CMPA=115 CMPQ=116 CWL=111 CMG=405 SZN=234 CMK=211 CANA=315 CANQ=316 CNAA=215 CNAQ=216 FNEG=513 FNO=573 NOP=011
    GTB=774 MME=001 DRL=002 DIS=616 SMIC=451`,
  /** These accept every modifier but CI and SC. */
  noCharacter: `LDXn=22n LXLn=72n LCXn=32n LDI=634 ADXn=06n ADLXn=02n ADL=033 SBXn=16n SBLXn=12n MPY=402 MPF=401 ANXn=36n
    ORXn=26n ERXn=66n CMPXn=10n CANXn=30n CNAXn=20n FLD=431 LDE=411 FAD=475 UFA=435 ADE=415 FSB=575 UFS=535 FMP=461
    UFM=421 FDV=565 FDI=525 FCMP=515 FCMG=425 FSZN=430 BCD=505 LBAR=230 LDT=637`,
  /** These accept every modifier but DU and DL. */
  noDirect: `STA=755 STQ=756 STZ=450`,
  /** These accept every modifier but DU, DL, CI and SC. */
  address: `LDAQ=237 LREG=073 LCAQ=337 EAA=635 EAQ=636 EAXn=62n STAQ=757 STXn=74n SXLn=44n SREG=753 STI=754 STT=454 SBAR=550
    STC1=554 STC2=750 ARS=731 QRS=732 LRS=733 ALS=735 QLS=736 LLS=737 ARL=771 QRL=772 LRL=773 ALR=775 QLR=776
    LLR=777 ADAQ=077 ASA=055 ASQ=056 ASXn=04n ADLAQ=037 AOS=054 SBAQ=177 SSA=155 SSQ=156 SSXn=14n SBLAQ=137 ANAQ=377
    ANSA=355 ANSQ=356 ANSXn=34n ORAQ=277 ORSA=255 ORSQ=256 ORSXn=24n ERAQ=677 ERSA=655 ERSQ=656 ERSXn=64n CMPAQ=117
    CANAQ=317 CNAAQ=217 DFLD=433 FST=455 FSTR=470 DFST=457 STE=456 DFAD=477 DUFA=437 DFSB=577 DUFS=537 DFMP=463
    DUFM=423 DFDV=567 DFDI=527 DFCMP=517 DFCMG=427 TRA=710 TSXn=70n TSS=715 RET=630 TZE=600 TNZ=601 TNC=602 TRC=603
    TMI=604 TPL=605 TTF=607 TEO=614 TEU=615 TOV=617 XEC=716 XED=717 RMCM=233 SMCM=553 CIOC=015`,
  /** In these, the tag is a mask of the characters to store, and the address is not modified. */
  mask: `STCA=751 STCQ=752 STBA=551 STBQ=552`,
  /** The repeat instructions have a word layout of their own. */
  repeat: `RPT=520 RPD=560 RPL=500`,
};

export type TagRule = keyof typeof CODES;

export interface Operation {
  mnemonic: string;
  opcode: number;
  tags: TagRule;
}

function operationsOf(entry: string, tags: TagRule): Operation[] {
  const forms = entry.includes('n') ? [...'01234567'].map((n) => entry.replaceAll('n', n)) : [entry];
  return forms.map((form) => {
    const [mnemonic, code] = form.split('=');
    return { mnemonic, opcode: Number.parseInt(code, 8), tags };
  });
}

export const OPERATIONS: readonly Operation[] = Object.entries(CODES).flatMap(([tags, entries]) =>
  entries.split(/\s+/).flatMap((entry) => operationsOf(entry, tags as TagRule)),
);

/** The names of the MMEs, indexed by MME number, which is the instruction's address field. */
export const MME_NAMES: readonly (string | undefined)[] = [
  undefined,
  ...`GEINOS GEROAD GEFADD GERELS GESNAP GELAPS GEFINI GEBORT GEMORE GEFCON GEFILS GESETS GERETS GEENDC GERELC GESPEC
    GETIME GECALL GESAVE GERSTR GEMREL GESYOT GECHEK GEROUT GEROLL GEUSER GELOOP GEWAKE GEIDSE .EMM GELBAR GEFRCE GEFSYE
    GEPRIO GENEWS GESNUM GEINFO GESECR GEXLIT`.split(/\s+/),
];
