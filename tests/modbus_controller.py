"""A Modbus TCP controller for the tests of road signals: `modbus_controller.py HOST PORT`.

Unit 1 has 16 coils, all off at the start, and 16 discrete inputs, which stay off.
"""

import sys

import pymodbus
from pymodbus.server import StartTcpServer

BITS = 16

if tuple(int(part) for part in pymodbus.__version__.split(".")[:2]) < (3, 1):
    # Debian 12's.
    from pymodbus.datastore import ModbusSequentialDataBlock as Block
    from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext

    coils, inputs = Block(0, [False] * BITS), Block(0, [False] * BITS)
    unit = ModbusSlaveContext(co=coils, di=inputs, zero_mode=True)
    context = ModbusServerContext(slaves={1: unit}, single=False)
    options = {"allow_reuse_address": True}
else:
    from pymodbus.simulator import DataType, SimData, SimDevice

    bits = [[SimData(0, values=[False] * BITS, datatype=DataType.BITS)] for _ in range(2)]
    registers = [[SimData(0, values=0, datatype=DataType.REGISTERS)] for _ in range(2)]
    context = SimDevice(id=1, simdata=(*bits, *registers))
    options = {}

StartTcpServer(context=context, address=(sys.argv[1], int(sys.argv[2])), **options)
