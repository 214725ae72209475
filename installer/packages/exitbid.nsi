; Installs Exitbid for one user, with no administrator. windows.py defines VERSION, PROGRAM, ICON,
; TARGET and perhaps SIGN. The user's data is in $LOCALAPPDATA\exitbid, which nothing here names.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include Integration.nsh
!include LogicLib.nsh
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Exitbid"
!define CLASSES "Software\Classes"

Name "Exitbid"
BrandingText "Exitbid ${VERSION}"
OutFile "${TARGET}"
InstallDir "$LOCALAPPDATA\Programs\Exitbid"

!ifdef SIGN
  !finalize '${SIGN} "%1"' = 0
  !uninstfinalize '${SIGN} "%1"' = 0
!endif

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs Exitbid ${VERSION} for you alone. It needs no administrator, and keeps the data of any earlier version.$\r$\n$\r$\nExitbid does not connect to the official auction."
!define MUI_FINISHPAGE_RUN "$INSTDIR\exitbidw.exe"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your rehearsals, plans, keys and receipts stay."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running program cannot be opened for writing. It may be bidding, so it is never stopped.
!macro WaitUntilClosed FILE
  ${DoWhile} ${FileExists} "$INSTDIR\${FILE}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${FILE}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL "Exitbid is open. Close it, then choose Retry." /SD IDCANCEL IDCANCEL`
      Abort "Exitbid is open, so nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

!macro RemoveProgram
  !insertmacro WaitUntilClosed exitbid.exe
  !insertmacro WaitUntilClosed exitbidw.exe
  ${If} ${FileExists} "$INSTDIR\exitbid.exe"
    RMDir /r "$INSTDIR\_internal"
    Delete "$INSTDIR\exitbid.exe"
    Delete "$INSTDIR\exitbidw.exe"
    Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  ${EndIf}
!macroend

!macro Associate SUFFIX CLASS TITLE
  WriteRegStr HKCU "${CLASSES}\${SUFFIX}" "" "${CLASS}"
  WriteRegStr HKCU "${CLASSES}\${CLASS}" "" "${TITLE}"
  WriteRegStr HKCU "${CLASSES}\${CLASS}\DefaultIcon" "" "$INSTDIR\exitbidw.exe,0"
  WriteRegStr HKCU "${CLASSES}\${CLASS}\shell\open\command" "" '"$INSTDIR\exitbidw.exe" "%1"'
!macroend

; A suffix that another program has taken since stays with it.
!macro Dissociate SUFFIX CLASS
  ReadRegStr $0 HKCU "${CLASSES}\${SUFFIX}" ""
  ${If} $0 == "${CLASS}"
    DeleteRegKey HKCU "${CLASSES}\${SUFFIX}"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${CLASS}"
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${PROGRAM}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"

  ; Shortcuts start here, so that nobody's files are saved among the program's.
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\Exitbid.lnk" "$INSTDIR\exitbidw.exe"
  CreateShortcut "$SMPROGRAMS\Exitbid commands.lnk" "$SYSDIR\cmd.exe" '/k set "PATH=$INSTDIR;%PATH%"'

  !insertmacro Associate .exitbid-invitation Exitbid.Invitation "Exitbid invitation"
  !insertmacro Associate .exitplan Exitbid.Plan "Exitbid plan"
  ${NotifyShell_AssocChanged}

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Exitbid"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\exitbidw.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Exitbid.lnk"
  Delete "$SMPROGRAMS\Exitbid commands.lnk"
  !insertmacro Dissociate .exitbid-invitation Exitbid.Invitation
  !insertmacro Dissociate .exitplan Exitbid.Plan
  ${NotifyShell_AssocChanged}
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
