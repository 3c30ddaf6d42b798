"""Prints radar_reference.tsv: radar sentences, and what pynmea2 reads in each."""

import pynmea2

SENTENCES = [
    "RATTM,07,0.21,254.1,T,10.7,228.3,T,0.10,-1.2,N,TGT07,T,,101530.25,A",
    "RATTM,112,3.906,359.9,T,0.0,0.0,T,3.9,99.9,N,A VERY LONG NAME THAT RUNS PAST EIGHTY-TWO,T,,000000.00,M",
    "RATTM,02,1.43,170.5,T,0.16,264.4,T,1.42,36.9,N,,T,",
    "RATTM,03,2.50,12.0,T,18.52,90.0,T,1.0,2.0,K,,T,,120000,A",
    "RATTM,04,2.50,12.0,T,11.5,90.0,T,1.0,2.0,S,,T,,120000,A",
    "RATTM,05,0.80,45.0,T,,,T,,,N,,Q,,120000,A",
    "RATTM, 6,0.123456,201.500000,,4.20,17.3,T, , ,N,ARPA 6,T, ",
    "RATLL,07,6326.3421,N,01023.4567,E,TGT07,101530.25,T,",
    "RATLL,999,3354.000,S,15112.500,W,,235959,Q,",
]

for body in SENTENCES:
    line = f"${body}*{pynmea2.NMEASentence.checksum(body):02X}"
    read = pynmea2.parse(line, check=True)
    if read.sentence_type == "TTM":
        values = [read.target_number, read.status, read.distance, read.bearing, read.dist_unit, read.speed, read.cog]
    else:
        degrees = pynmea2.nmea_utils.dm_to_sd
        values = [read.target_number, read.target_status, degrees(read.lat), read.lat_dir, degrees(read.lon), read.lon_dir]
    print(line, *("" if value is None else value for value in values), sep="\t")
