; UNTESTED: this recipe has never been run on Windows.
; Inno Setup 6 makes a per-user installer of it. installers.py defines Version, Program and Icon.

[Setup]
AppId=LifeGUI
AppName=LifeGUI
AppVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={autopf}\LifeGUI
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
SetupIconFile={#Icon}
UninstallDisplayIcon={app}\lifegui.exe
InfoBeforeFile={#Program}\licences\README.txt
WizardStyle=modern
SolidCompression=yes

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; The libraries of an older version must not mix with the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Program}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\LifeGUI"; Filename: "{app}\lifegui.exe"
Name: "{autodesktop}\LifeGUI"; Filename: "{app}\lifegui.exe"; Tasks: desktopicon

[Run]
Filename: "{app}\lifegui.exe"; Description: "{cm:LaunchProgram,LifeGUI}"; Flags: nowait postinstall skipifsilent
