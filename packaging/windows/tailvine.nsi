; For one user, without an administrator. /S installs or uninstalls silently, and /D=FOLDER chooses the place.
Target ${TARGET}
!include MUI2.nsh
Name "Tailvine ${VERSION}"
OutFile "${OUTPUT}"
RequestExecutionLevel user
SetCompressor /SOLID lzma
InstallDir "$LOCALAPPDATA\Programs\Tailvine"
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\Tailvine"
InstallDirRegKey HKCU "${UNINSTALL}" InstallLocation
!ifdef SIGN
    !uninstfinalize '${SIGN} "%1"' = 0
    !finalize '${SIGN} "%1"' = 0
!endif

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\tailvine-gui.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section
    ; An earlier version's libraries must not mix with these.
    IfFileExists "$INSTDIR\tailvine-gui.exe" 0 copy
    ClearErrors
    Delete "$INSTDIR\tailvine-gui.exe"
    Delete "$INSTDIR\tailvine.exe"
    IfErrors 0 +3
        MessageBox MB_ICONSTOP "Tailvine is running. Close it, and install again." /SD IDOK
        Abort
    RMDir /r "$INSTDIR\_internal"
    copy:
    SetOutPath "$INSTDIR"
    File /r "${BUNDLE}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\Tailvine.lnk" "$INSTDIR\tailvine-gui.exe"
    WriteRegStr HKCU "Software\Classes\.tailvine" "" "Tailvine.Project"
    WriteRegStr HKCU "Software\Classes\Tailvine.Project" "" "Tailvine project"
    WriteRegStr HKCU "Software\Classes\Tailvine.Project\DefaultIcon" "" "$INSTDIR\tailvine-gui.exe,0"
    WriteRegStr HKCU "Software\Classes\Tailvine.Project\shell\open\command" "" '"$INSTDIR\tailvine-gui.exe" "%1"'
    WriteRegStr HKCU "${UNINSTALL}" DisplayName "Tailvine"
    WriteRegStr HKCU "${UNINSTALL}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL}" DisplayIcon "$INSTDIR\tailvine-gui.exe"
    WriteRegStr HKCU "${UNINSTALL}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
SectionEnd

; Only what was installed goes: the folder may hold the user's own files.
Section Uninstall
    RMDir /r "$INSTDIR\_internal"
    Delete "$INSTDIR\tailvine.exe"
    Delete "$INSTDIR\tailvine-gui.exe"
    Delete "$INSTDIR\sbom.cdx.json"
    Delete "$INSTDIR\requirements.txt"
    Delete "$INSTDIR\THIRD-PARTY-LICENCES.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Tailvine.lnk"
    DeleteRegKey HKCU "Software\Classes\.tailvine"
    DeleteRegKey HKCU "Software\Classes\Tailvine.Project"
    DeleteRegKey HKCU "${UNINSTALL}"
SectionEnd
