# From third parties' drivers, which cite Specim's FX10 manual: on GitHub, qiweishen/amiga_drivers
# (042b0422) and Stefsk-glitch/Hyperspectral-imaging. It has met no camera.
version: 1
title: Specim FX
matches: [Specim, FX10, FX17]
orientation: down
fixedWindow: true
rateSwitch: EnAcquisitionFrameRate
temperatureSensors: [Sensor, ProcPCB]
set:
  # It outlives a power cycle, and would leave bands out.
  MROI_Enable: false
  # It would overwrite the last band.
  EnStatusLine: false
shutter:
  open: MotorShutter_PulseRev
  close: MotorShutter_PulseFwd
  # Several drivers write two different values, in case a repeated one is ignored.
  pulses: [254, 255]
  # The camera does not tell when it has moved. One driver waits a millisecond for each unit.
  waitMs: 260
