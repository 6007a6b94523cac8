appId: org.spectrabench.app
productName: Spectrabench
artifactName: ${name}-${version}-${os}-${arch}.${ext}
directories:
  buildResources: resources
  output: dist
icon: icon.png
files:
  - out/{main,preload,renderer}/**
  - resources/**
  - native/build/Release/spectrabench.node
# Worker threads, the addon, HDF5 and the Python bridge all need real files.
asar: false
# Every native module uses Node-API, so the build for Node also loads in Electron.
npmRebuild: false
# The installed app is only ever a window: nothing may run it as Node or attach to it.
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
fileAssociations:
  - ext: sbworkspace
    name: Spectrabench workspace
    description: Spectrabench workspace
    mimeType: application/x-spectrabench-workspace
    role: Editor
    rank: Owner
  - ext: hdr
    name: ENVI header
    description: ENVI header
    mimeType: application/x-envi-header
    role: Viewer
    rank: Alternate
  - ext: nc
    name: NetCDF file
    description: NetCDF file
    mimeType: application/x-netcdf
    role: Viewer
    rank: Alternate
linux:
  target: AppImage
  category: Science
  maintainer: The Spectrabench authors
  syncDesktopName: true
appImage:
  # The default is --no-sandbox. The launcher adds that itself where the system forbids the sandbox.
  executableArgs: []
win:
  target: nsis
nsis:
  oneClick: false
  # The installer registers file types only when it installs for all users.
  perMachine: true
mac:
  target: dmg
  category: public.app-category.education
  minimumSystemVersion: '13.0'
  # Signed ad hoc. The hardened runtime would refuse camera vendors' libraries.
  identity: '-'
  hardenedRuntime: false
  extendInfo:
    NSCameraUsageDescription: Spectrabench can record from a webcam that is used as a spectrograph.
    NSLocalNetworkUsageDescription: Spectrabench reaches cameras and integrating spheres on your network.
