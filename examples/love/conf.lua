function love.conf(t)
  t.window.title, t.window.width, t.window.height, t.window.vsync = "Rain", 480, 320, 0
  t.modules.audio, t.modules.sound, t.modules.joystick = false, false, false
end
